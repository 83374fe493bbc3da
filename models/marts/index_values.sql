-- One row per index, segment and period.
with periods as (
    select * from {{ ref('int_series_linked') }}
)

select
    periods.index_id,
    periods.segment,
    periods.period,
    periods.period_start,
    periods.period_end,
    periods.index_value,
    periods.level,
    periods.standard_error,
    periods.ci_low,
    periods.ci_high,
    periods.observations,
    periods.status,
    periods.is_provisional,
    periods.note,
    case
        when periods.is_frozen then periods.change_pct
        else 100 * (periods.index_value / period_before.index_value - 1)
    end as change_pct,
    case
        when periods.is_frozen then periods.change_year_pct
        else 100 * (periods.index_value / year_before.index_value - 1)
    end as change_year_pct,
    periods.direct_value,
    periods.index_value_sa,
    periods.index_value_real
from periods
left join periods as period_before
    on
        periods.index_id = period_before.index_id
        and periods.segment = period_before.segment
        and periods.period_no - 1 = period_before.period_no
left join periods as year_before
    on
        periods.index_id = year_before.index_id
        and periods.segment = year_before.segment
        and periods.period_no - 12 / periods.period_months = year_before.period_no
order by periods.index_id, periods.segment != 'all', periods.segment, periods.period_no
