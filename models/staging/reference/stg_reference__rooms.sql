-- One row per way in which the Land Department writes a number of rooms.
with rooms as (
    {{ extended_seed('dld_rooms', ['rooms'], ['official_rooms']) }}
)

select
    {{ fold('rooms') }} as rooms_key,
    official_rooms
from rooms
