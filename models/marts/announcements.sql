-- One row per event: those of earlier releases, and this build's.
with events as (
    select * from {{ ref('int_changes_announced') }}
    union all
    select * from {{ ref('int_gaps_announced') }}
)

select
    as_of,
    index_id,
    kind,
    text,
    segment,
    period,
    {{ series_key('index_id', 'segment') }} as series_key
from {{ source('loaded', 'released_announcements') }}
union all
select
    settings.as_of,
    events.index_id,
    events.kind,
    events.text,
    events.segment,
    events.period,
    {{ series_key('events.index_id', 'events.segment') }} as series_key
from events
cross join {{ source('loaded', 'settings') }} as settings
order by as_of, index_id, kind, segment, period
