-- One row per key that a row of limits fills in.
select
    limit_key,
    field,
    {{ fold('value') }} as value_key
from {{ loaded('limit_keys') }}
