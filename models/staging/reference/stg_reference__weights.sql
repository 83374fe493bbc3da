-- One row per index, row of its table of weights and column of its strata.
select
    *,
    coalesce({{ fold('value') }}, '') as value_key
from {{ loaded('weights') }}
