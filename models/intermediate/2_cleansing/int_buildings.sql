-- One row per market and building, under its community's official name.
{{ config(materialized='ephemeral') }}

with buildings as (
    select
        {{ fold('community') }} as community_key,
        {{ fold('building') }} as building_key,
        lower({{ tidy('category') }}) as category,
        lower({{ tidy('grade') }}) as grade,
        floors,
        built_year,
        is_freehold,
        latitude,
        longitude
    from {{ source('loaded', 'buildings') }}
),

names as (
    select * from {{ ref('stg_reference__community_names') }}
),

markets as (
    select distinct coalesce({{ fold('market') }}, '') as market_key from {{ ref('int_profiles') }}
)

select
    markets.market_key,
    coalesce({{ caseless('names.community') }}, buildings.community_key) as community_key,
    buildings.building_key,
    buildings.category,
    buildings.grade,
    buildings.floors,
    buildings.built_year,
    buildings.is_freehold,
    buildings.latitude,
    buildings.longitude
from buildings
cross join markets
left join names
    on markets.market_key = names.market_key and buildings.community_key = names.name_key
-- One building may be listed under two names of its community. A gate stops rows that differ.
group by all
