-- One row per series and metric, for each index with `backtest: true`. All are in natural logs.
with indices as (
    select * from {{ ref('int_indices_published') }}
    where backtest
),

variants as (
    select * from {{ source('loaded', 'variants') }}
    where role = 'vintage'
),

periods as (
    select * from {{ ref('int_values_carried') }}
    where index_key in (select indices.index_key from indices)
),

estimates as (
    select * from {{ ref('int_estimates') }}
),

errors as (
    select * from {{ ref('int_backtest_errors') }}
),

series as (
    select distinct
        indices.index_key,
        indices.index_id,
        indices.input,
        coalesce(periods.segment, 'all') as segment
    from indices
    left join periods on indices.index_key = periods.index_key
),

-- A carried value doesn't move, and would flatter the series.
changes as (
    select
        index_key,
        segment,
        period_no,
        ln(case when status != 'carried' then index_value end) as log_value,
        log_value - lag(log_value) over (
            partition by index_key, segment order by period_no
        ) as log_change
    from periods
),

volatilities as (
    select
        index_key,
        segment,
        stddev_samp(log_change order by period_no) as value,
        count(log_change) as observations
    from changes
    group by index_key, segment
),

vintage_ends as (
    select
        estimates.index_key,
        variants.main_key,
        max(estimates.period_no) as period_no
    from estimates
    inner join variants on estimates.index_key = variants.index_key
    group by estimates.index_key, variants.main_key
),

-- A vintage may end before the index's base, so both are measured from the vintage's own.
revisions as (
    select
        vintage_ends.main_key as index_key,
        vintage.segment,
        {{ exact_mean(
            'abs(ln(vintage.index_value / 100) - ln(today.index_value / today_base.index_value))'
        ) }} as value,
        count(*) as observations
    from vintage_ends
    inner join estimates as vintage
        on vintage_ends.index_key = vintage.index_key and vintage_ends.period_no = vintage.period_no
    inner join estimates as today
        on
            vintage_ends.main_key = today.index_key
            and vintage.segment = today.segment
            and vintage.period_no = today.period_no
    inner join estimates as today_base
        on
            vintage_ends.main_key = today_base.index_key
            and vintage.segment = today_base.segment
            and vintage.base_period_no = today_base.period_no
    where
        vintage.period_no != vintage.base_period_no
        and vintage.index_value * today.index_value * today_base.index_value is not null
    group by vintage_ends.main_key, vintage.segment
),

metrics as (
    select
        series.index_id,
        series.segment,
        'median_absolute_error' as metric,
        errors.value,
        errors.scored_count as observations,
        case
            when series.input != 'records' then 'This method has no records to hold out.'
            when errors.pair_count is null
                then 'No held-out record has a like half a year before it, and too few are resales.'
            else
                'It is scored on ' || errors.scored_count || ' of '
                || errors.pair_count || ' held-out records, each predicted from ' || case
                    when errors.is_resale then 'an earlier sale of the property.'
                    else 'earlier records of its place, kind and size.'
                end || case
                    when not errors.is_rival
                        then ' It predicts too few to be compared with other indices.'
                    when errors.rival_count > 1
                        then ' All ' || errors.rival_count || ' rival indices are scored on these.'
                    else ''
                end
        end as note
    from series
    left join errors on series.index_key = errors.index_key and series.segment = errors.segment
    {% for metric, found, lack in [
        ('volatility', 'volatilities', 'It has under two changes between neighbouring periods.'),
        ('mean_absolute_revision', 'revisions', 'No earlier vintage ends on a value to compare.')
    ] %}
        union all
        select
            series.index_id,
            series.segment,
            '{{ metric }}' as metric,
            found.value,
            found.observations,
            case when found.value is null then '{{ lack }}' end as note
        from series
        left join {{ found }} as found
            on series.index_key = found.index_key and series.segment = found.segment
    {% endfor %}
)

select
    index_id,
    segment,
    metric,
    value,
    coalesce(observations, 0) as observations,
    note,
    {{ series_key('index_id', 'segment') }} as series_key
from metrics
order by index_id, segment != 'all', segment, metric
