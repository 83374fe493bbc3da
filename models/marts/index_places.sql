-- One row per series whose segment is a zone, a community, a city or a region, with where that is.
{% set keys = 'index_key, segment' %}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

places as (
    select * from {{ ref('int_places') }}
),

parents as (
    select
        {{ keys }},
        min(case when community is not null then city end) as city,
        min(case
            when community is not null then coalesce(city, region) when city is not null then region
        end) as parent
    from {{ ref('int_cell_segments') }}
    group by {{ keys }}
),

named_parts as (
    select
        *,
        {{ each_item('outline_keys') }} as outline_key
    from places
),

outlines as (
    select * from {{ source('loaded', 'outlines') }}
    qualify row_number() over (partition by outline_key order by name_rank) = 1
),

candidates as (
    select
        named_parts.index_key,
        named_parts.segment,
        parents.parent,
        outlines.*,
        {{ caseless('outlines.city') }} = {{ caseless('parents.city') }} as is_in_city,
        {{ distance_km('named_parts', 'outlines') }} as km
    from named_parts
    inner join outlines on named_parts.outline_key = outlines.outline_key
    inner join parents
        on named_parts.index_key = parents.index_key and named_parts.segment = parents.segment
),

-- Where two cities have a place of one name, an outline goes to the city that it names, else to
-- the one whose records are nearer, else to neither.
parts as (
    select * from candidates
    window namesakes as (partition by index_key, outline_key)
    qualify coalesce(
        is_in_city,
        parent is null or min(parent) over namesakes = max(parent) over namesakes
        or parent = arg_min(parent, km) over namesakes
    )
),

shapes as (
    select
        {{ keys }},
        {% for axis in ['latitude', 'longitude'] %}
            {{ weighted_mean(axis, 'size') }} as {{ axis }},
        {% endfor %}
        {{ multipolygon("string_agg(polygons, ',' order by outline_key)") }} as outline
    from parts
    group by {{ keys }}
),

-- A square's name is its corner, rounded. `Local.square` has the same arithmetic.
corners as (
    select
        places.index_key,
        places.segment,
        indices.grid_km / 111.195 as height,
        round(try_cast(split_part(places.name, ',', 1) as double) / height) * height as south,
        height / abs(cos(radians(south + height / 2))) as width,
        round(try_cast(split_part(places.name, ',', 2) as double) / width) * width as west
    from places
    inner join indices on places.index_key = indices.index_key
    where places.is_zone and indices.grid_km is not null
),

drawn as (
    select * from shapes
    union all
    select
        {{ keys }},
        south + height / 2 as latitude,
        west + width / 2 as longitude,
        {{ multipolygon("format(
            '[[[{0},{1}],[{2},{1}],[{2},{3}],[{0},{3}],[{0},{1}]]]',
            round(west, 5), round(south, 5), round(west + width, 5), round(south + height, 5)
        )") }} as outline
    from corners
),

other_names as (
    select
        market_key,
        {{ caseless('community') }} as community_key,
        string_agg(name, '; ' order by name) as other_names
    from {{ ref('stg_reference__community_names') }}
    where name_key != {{ caseless('community') }}
    group by market_key, community_key
)

select
    series.index_id,
    series.segment,
    {{ series_key_from('series.index_id', 'series.segment_key') }} as series_key,
    places.name,
    other_names.other_names,
    coalesce(drawn.latitude, places.latitude) as latitude,
    coalesce(drawn.longitude, places.longitude) as longitude,
    drawn.outline
from places
inner join indices on places.index_key = indices.index_key
inner join {{ ref('int_series_published') }} as series
    on
        indices.index_id = series.index_id
        and {{ segment_key('places.segment') }} = series.segment_key
left join drawn on places.index_key = drawn.index_key and places.segment = drawn.segment
left join other_names
    on
        places.market_key = other_names.market_key
        and {{ caseless('places.name') }} = other_names.community_key
order by series.index_id, series.segment
