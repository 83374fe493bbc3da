-- One row per metro station, mall or landmark.
select
    lower(kind) as kind,
    latitude,
    longitude
from {{ loaded('places') }}
