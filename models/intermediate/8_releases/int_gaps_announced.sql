-- One row per series that is newly thin, suspended or discontinued. What an earlier release
-- showed is not announced again. A zone is modelled by design, so only a suspension of its own is
-- told, and zones that end are told together.
{{ config(materialized='ephemeral') }}

with released as (
    select * from {{ ref('int_values_released') }}
),

series as (
    select * from {{ ref('int_series_published') }}
),

named as (
    select distinct
        index_id,
        segment_key
    from {{ source('loaded', 'suspensions') }}
),

gaps as (
    select
        published.*,
        series.name,
        count(*) over spell as period_count,
        min(published.period) over spell as first_period
    from {{ ref('int_values_published') }} as published
    inner join series on published.index_id = series.index_id and published.segment = series.segment
    left join released
        on
            published.index_id = released.index_id
            and published.segment_key = released.segment_key
            and published.period = released.period
    left join named
        on published.index_id = named.index_id and published.segment_key = named.segment_key
    where
        not published.is_frozen
        and (not series.is_zone or (published.is_suspended and named.index_id is not null))
        and (
            published.is_suspended or published.is_thin
            or published.status not in ('ok', 'suppressed')
        )
        and (
            published.status is distinct from released.status
            or published.is_suspended != coalesce(released.note like 'Suspended%', false)
            or (
                released.is_provisional and not published.is_provisional
                and not published.is_suspended
            )
        )
    window spell as (partition by published.index_id, published.segment, published.is_suspended)
    qualify published.period_no = max(published.period_no) over spell
),

last_values as (
    select * from released
    where index_value is not null
    qualify row_number() over (partition by index_id, segment order by period_no desc) = 1
),

ended as (
    select
        earlier.index_id,
        earlier.segment,
        earlier.name,
        earlier.as_of,
        coalesce(earlier.is_zone, false) as is_zone,
        last_values.period,
        last_values.index_value,
        series.segment is not null as is_kept
    from {{ source('loaded', 'released_series') }} as earlier
    inner join {{ source('loaded', 'released_indices') }} as indices
        on earlier.index_id = indices.index_id and earlier.as_of = indices.as_of
    left join series
        on
            earlier.index_id = series.index_id
            and {{ segment_key('earlier.segment') }} = series.segment_key
    left join last_values
        on earlier.index_id = last_values.index_id and earlier.segment = last_values.segment
    where
        indices.is_in_latest
        and (
            series.segment is null
            or (
                contains(series.note, {{ no_input_note() }})
                and not contains(coalesce(earlier.note, ''), {{ no_input_note() }})
            )
        )
)

select
    index_id,
    segment,
    period,
    case when is_suspended then 'suspended' else 'thin_sample' end as kind,
    name || case when is_suspended then ' is suspended in ' else ' has a thin sample in ' end
    || case
        when period_count = 1 then period
        else period_count || ' periods from ' || first_period || ' to ' || period
    end || '. '
    || case
        when is_suspended then note
        else
            period || ' has ' || {{ counted('observations', 'observation', 'observations') }}
            || coalesce(
                ', and the value ' || {{ figure('index_value') }} || ' (' || status || ').',
                ', and no value.'
            )
    end as text
from gaps
union all
select
    index_id,
    segment,
    period,
    'discontinued' as kind,
    name || ' is discontinued'
    || case when is_kept then ': it has no input now, and its frozen values stand.' else '.' end
    || coalesce(
        ' Its last value, in the release of ' || as_of || ', was ' || {{ figure('index_value') }}
        || ' for ' || period || '.',
        ''
    ) as text
from ended
where not is_zone
union all
select
    index_id,
    null as segment,
    null as period,
    'discontinued' as kind,
    index_id || ': ' || {{ counted('count(*)', 'zone is', 'zones are') }}
    || ' discontinued since the release of ' || min(as_of) || '.' as text
from ended
where is_zone
group by index_id
