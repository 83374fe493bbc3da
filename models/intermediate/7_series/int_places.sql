-- One row per variant and segment that is a zone, a community, a city or a region. Its centre is
-- the mean of its records' coordinates, or for a zone with none that of its outline.
-- `outline_keys` are the outlines of its name in its market.
-- `within` has the wider places of most of a zone's records, with chr(31) between them.
with segments as (
    select
        index_key,
        cell_key,
        segment,
        is_zone,
        case
            when is_zone then substr(segment, strpos(segment, '=') + 1)
            else coalesce(community, city, region)
        end as name
    from {{ ref('int_cell_segments') }}
    where
        is_zone
        or (
            coalesce(community, city, region) is not null
            and index_key in (select own.index_key from {{ ref('int_indices_published') }} as own)
        )
),

-- 0, 0 is how many systems write an unknown point.
centres as materialized (
    select
        segments.index_key,
        segments.segment,
        {{ exact_mean('records.latitude') }} as latitude,
        {{ exact_mean('records.longitude') }} as longitude
    from {{ ref('int_records_scoped') }} as records
    inner join segments
        on records.index_key = segments.index_key and records.cell_key = segments.cell_key
    where
        abs(records.latitude) <= 90 and abs(records.longitude) <= 180
        and (records.latitude != 0 or records.longitude != 0)
    group by segments.index_key, segments.segment
),

commonest as (
    select
        segments.index_key,
        segments.segment,
        labels.position,
        profile_values.value_key
    from segments
    inner join {{ source('loaded', 'index_labels') }} as labels
        on segments.index_key = labels.index_key and labels.role = 'within'
    inner join {{ ref('int_profile_cells') }} as cells
        on segments.index_key = cells.index_key and segments.cell_key = cells.cell_key
    inner join {{ ref('int_profile_values') }} as profile_values
        on cells.profile_key = profile_values.profile_key and labels.field = profile_values.field
    inner join {{ ref('int_profiles') }} as profiles on cells.profile_key = profiles.profile_key
    group by segments.index_key, segments.segment, labels.position, profile_values.value_key
    qualify row_number() over (
        partition by segments.index_key, segments.segment, labels.position
        order by
            profile_values.value_key = '' asc, sum(profiles.record_count) desc,
            profile_values.value_key asc
    ) = 1
),

wider as (
    select
        index_key,
        segment,
        string_agg(value_key, chr(31) order by position) as within
    from commonest
    group by index_key, segment
),

named as (
    select
        segments.index_key,
        segments.segment,
        bool_or(segments.is_zone) as is_zone,
        min(segments.name) as name,
        min(coalesce(profiles.market_key, '')) as market_key
    from segments
    inner join {{ ref('int_profile_cells') }} as cells
        on segments.index_key = cells.index_key and segments.cell_key = cells.cell_key
    left join {{ ref('int_profiles_cleansed') }} as profiles
        on cells.profile_key = profiles.profile_key
    group by segments.index_key, segments.segment
),

places as (
    select
        named.*,
        wider.within,
        outlines.outline_keys,
        case when named.is_zone then outlines.latitude end as latitude,
        case when named.is_zone then outlines.longitude end as longitude
    from named
    left join wider on named.index_key = wider.index_key and named.segment = wider.segment
    left join {{ ref('int_communities') }} as outlines
        on
            named.market_key = outlines.market_key
            and {{ caseless('named.name') }} = outlines.community_key
)

select
    places.index_key,
    places.segment,
    places.is_zone,
    places.name,
    places.market_key,
    places.outline_keys,
    places.within,
    coalesce(centres.latitude, places.latitude) as latitude,
    coalesce(centres.longitude, places.longitude) as longitude
from places
left join centres on places.index_key = centres.index_key and places.segment = centres.segment
