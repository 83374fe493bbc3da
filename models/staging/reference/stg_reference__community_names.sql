-- One row per market and name that a community goes by.
with names as (
    {{ extended_seed('community_names', ['market', 'name'], ['community']) }}
)

select
    {{ fold('market') }} as market_key,
    {{ fold('name') }} as name_key,
    {{ tidy('community') }} as community
from names
