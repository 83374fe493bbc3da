-- One row per market and community that has an outline, with the middle of all its parts.
with outlines as (
    select * from {{ source('loaded', 'outlines') }}
),

names as (
    select * from {{ ref('stg_reference__community_names') }}
),

markets as (
    select distinct coalesce({{ fold('market') }}, '') as market_key from {{ ref('int_profiles') }}
),

named as (
    select
        markets.market_key,
        coalesce({{ caseless('names.community') }}, {{ fold('outlines.name') }}) as community_key,
        outlines.*
    from outlines
    cross join markets
    left join names
        on markets.market_key = names.market_key and {{ fold('outlines.name') }} = names.name_key
    qualify row_number() over (
        partition by markets.market_key, outlines.outline_key
        order by names.community is null, outlines.name_rank
    ) = 1
)

select
    market_key,
    community_key,
    sum(latitude * size order by latitude, size) / sum(size order by size) as latitude,
    sum(longitude * size order by longitude, size) / sum(size order by size) as longitude,
    array_agg(outline_key order by outline_key) as outline_keys,
    {{ multipolygon("string_agg(polygons, ',' order by outline_key)") }} as outline
from named
group by market_key, community_key
