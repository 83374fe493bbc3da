-- One row per index and value listed under `where`.
select
    index_key,
    field,
    is_excluded,
    is_users,
    coalesce({{ fold('value') }}, '') as value_key
from {{ loaded('index_filters') }}
