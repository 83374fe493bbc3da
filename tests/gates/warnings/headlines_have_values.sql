select
    'Index ' || series.index_id || case
        when count(index_values.index_value) = 0
            then
                ' has no value. ' || coalesce(
                    arg_max(
                        index_values.period || ': ' || index_values.note, index_values.period_start
                    ),
                    series.note
                )
        else
            ' is thin or suppressed in ' || count(*) filter (where index_values.status != 'ok')
            || ' of ' || count(*) || ' periods, most lately '
            || max(index_values.period) filter (where index_values.status != 'ok') || '.'
    end as message
from {{ ref('index_series') }} as series
left join {{ ref('index_values') }} as index_values
    on series.index_id = index_values.index_id and series.segment = index_values.segment
where series.segment = 'all'
group by series.index_id, series.note
having bool_or(index_values.status is distinct from 'ok')
