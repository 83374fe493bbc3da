-- McAllister and Fuerst allow each valuer one urban area, so that none can move the nation.
{{ config(enabled=is_enabled('panel')) }}

with valuers as (
    select * from {{ ref('panel_valuers') }}
)

select
    {{ about(subject='valuer') }},
    'The valuer ' || valuer || ' reports in more than one area: '
    || string_agg(city, ', ' order by city) || '.' as message
from valuers
group by valuer
having count(*) > 1
