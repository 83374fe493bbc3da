-- One row per series and benchmark.
with matched as (
    select * from {{ ref('int_benchmarks_matched') }}
),

changes as (
    select
        matched.*,
        matched.index_value / earlier.index_value as index_change,
        matched.value / earlier.value as change
    from matched
    left join matched as earlier
        on
            matched.index_id = earlier.index_id
            and matched.segment = earlier.segment
            and matched.name = earlier.name
            and matched.period_no - 12 // matched.period_months = earlier.period_no
)

select
    index_id,
    segment,
    name,
    count(gap) as periods,
    {{ ordered_mean('abs(gap - mean_gap)') }} as mean_absolute_gap,
    case
        when count(index_change) >= 3
            then nullif(corr(index_change, change order by period_no), cast('nan' as double))
    end as change_correlation,
    {{ series_key('index_id', 'segment') }} as series_key
from changes
group by index_id, segment, name
order by index_id, segment != 'all', segment, name
