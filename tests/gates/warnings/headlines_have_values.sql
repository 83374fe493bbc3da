with headlines as (
    select
        index_id,
        count(*) as period_count,
        count(index_value) as value_count,
        count(*) filter (where status != 'ok') as thin_count,
        max(period) filter (where status != 'ok') as thin_period,
        arg_max(period || ': ' || note, period_start) as latest_note
    from {{ ref('index_values') }}
    where segment = 'all'
    group by index_id
)

select
    {{ about(
        kind="case when headlines.value_count > 0 then 'thin' else 'none' end",
        index_id='series.index_id', period='headlines.thin_period'
    ) }},
    'Index ' || series.index_id || case
        when headlines.index_id is null then ' has no value. ' || series.note
        when headlines.value_count = 0
            then
                ' has no value. ' || concat_ws(
                    ' ',
                    coalesce(computed.lone_note, headlines.latest_note),
                    coalesce(
                        computed.advice,
                        case when computed.lone_note is not null then 'It needs more records.' end
                    )
                )
        when headlines.thin_count > 0
            then
                ' is thin or suppressed in ' || headlines.thin_count || ' of '
                || headlines.period_count || ' periods, most lately ' || headlines.thin_period
                || '.' || coalesce(' ' || computed.advice, '')
        when headlines.value_count = 1
            then ' has a single period, so it shows no change yet: its 100 is only the base.'
        else
            ' rests on under {{ fewest_observations() }} observations in many periods. '
            || computed.advice
    end as message
from {{ ref('index_series') }} as series
left join headlines on series.index_id = headlines.index_id
left join {{ ref('int_series_computed') }} as computed
    on series.index_id = computed.index_id and series.segment = computed.segment
where
    series.segment = 'all'
    and (
        coalesce(headlines.value_count, 0) < 2
        or headlines.thin_count > 0
        or computed.advice is not null
    )
