select
    'reference/buildings: ' || building_key || ' is listed under two names of the community '
    || community_key || ', with different facts. Keep one row.' as message
from {{ ref('int_buildings') }}
group by market_key, community_key, building_key
having count(*) > 1
