-- One row per market and name that a community goes by.
-- depends_on: {{ ref('stg_input__files') }}
with names as (
    {{ extended_seed('community_names', ['market', 'name'], ['community']) }}
)

select
    {{ fold('market') }} as market_key,
    {{ fold('name') }} as name_key,
    {{ tidy('name') }} as name,
    {{ tidy('community') }} as community
from names
