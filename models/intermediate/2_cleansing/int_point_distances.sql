-- One row per point, with the distance to the nearest place of each kind.
with points as (
    select distinct
        latitude,
        longitude
    from {{ ref('int_profiles_located') }}
    where latitude is not null
),

places as (
    select * from {{ ref('stg_reference__places') }}
),

distances as (
    select
        points.latitude,
        points.longitude,
        places.kind,
        {{ distance_km('points', 'places') }} as distance_km
    from points
    cross join places
)

select
    latitude,
    longitude,
    min(case when kind = 'metro' then distance_km end) as metro_km,
    min(case when kind = 'mall' then distance_km end) as mall_km,
    min(case when kind = 'landmark' then distance_km end) as landmark_km
from distances
group by latitude, longitude
