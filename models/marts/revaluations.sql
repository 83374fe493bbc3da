-- One row per row of `reference/holdings.csv`, carried along the published index.
with holdings as (
    select * from {{ ref('stg_reference__holdings') }}
),

matches as (
    select * from {{ ref('int_holdings_matched') }}
),

indices as (
    select * from {{ ref('int_indices_published') }}
    where index_key in (select matches.index_key from matches)
),

index_values as (
    select
        indices.index_key,
        index_values.*,
        {{ segment_key('index_values.segment') }} as segment_key,
        {{ period_no('index_values.period_start', 'indices.period_months') }} as period_no,
        index_values.period < series.base_period as is_before_base,
        sum(index_values.observations) over (
            partition by index_values.index_id, index_values.segment
        ) as series_size,
        max(index_values.period) over (partition by index_values.index_id) as latest_period
    from {{ ref('index_values') }} as index_values
    inner join indices on index_values.index_id = indices.index_id
    inner join {{ ref('index_series') }} as series
        on index_values.index_id = series.index_id and index_values.segment = series.segment
    where index_values.index_value is not null
),

errors as (
    select
        errors.*,
        bases.revalued_period_no
    from {{ ref('int_value_errors') }} as errors
    inner join {{ ref('int_series_bases') }} as bases
        on errors.index_key = bases.index_key and errors.segment = bases.segment
),

latest as (
    select * from index_values
    where period = latest_period
),

carried as (
    select
        holdings.line,
        holdings.sheet,
        latest.segment,
        latest.period,
        holdings.value * (latest.index_value / earlier.index_value) as estimated_value,
        greatest(errors.quantile, {{ normal_95() }}) as quantile,
        -- Frozen values may have no covariance any more. The last two branches err on the wide
        -- side: only a trend through the base can make it negative.
        case
            when latest.period = earlier.period then 0 * latest.standard_error
            when latest.standard_error + earlier.standard_error is null then null
            when errors.revaluation_error is not null then errors.revaluation_error
            when
                'modelled' in (latest.status, earlier.status)
                and latest.is_before_base != earlier.is_before_base
                then latest.standard_error + earlier.standard_error
            else sqrt(power(latest.standard_error, 2) + power(earlier.standard_error, 2))
        end as standard_error,
        concat_ws(
            ' ',
            case
                when earlier.status != 'ok' then earlier.period || ' is ' || earlier.status || '.'
            end,
            case
                when latest.status != 'ok' and latest.period != earlier.period
                    then latest.period || ' is ' || latest.status || '.'
            end,
            case when latest.is_provisional then latest.period || ' is provisional.' end
        ) as caveats
    from holdings
    inner join matches
        on holdings.line = matches.line and holdings.sheet is not distinct from matches.sheet
    inner join indices on matches.index_key = indices.index_key
    inner join latest
        on matches.index_key = latest.index_key and matches.segment_key = latest.segment_key
    inner join index_values as earlier
        on
            latest.index_key = earlier.index_key
            and latest.segment = earlier.segment
            and earlier.period_no = {{ period_no('holdings.date', 'indices.period_months') }}
    left join errors
        on
            earlier.index_key = errors.index_key
            and earlier.segment = errors.segment
            and earlier.period_no = errors.period_no
            and latest.period_no = errors.revalued_period_no
    where holdings.problem is null and holdings.value > 0
    qualify row_number() over (
        partition by holdings.line, holdings.sheet
        order by matches.column_count desc, latest.series_size asc, latest.segment asc
    ) = 1
),

latest_periods as (
    select distinct
        index_key,
        period,
        period_end
    from latest
)

select
    holdings.property_id,
    coalesce(indices.index_id, holdings.index_id) as index_id,
    carried.segment,
    carried.period,
    carried.estimated_value,
    carried.estimated_value * exp(-carried.quantile * carried.standard_error) as ci_low,
    carried.estimated_value * exp(carried.quantile * carried.standard_error) as ci_high,
    case
        when carried.standard_error is not null
            then ltrim(
                carried.caveats || ' The interval covers the index''s error, not this property''s.'
            )
        when carried.period is not null
            then ltrim(carried.caveats || ' No interval: the index has no standard error here.')
        else 'Not revalued: ' || case
            when holdings.problem is not null then holdings.problem
            when holdings.index_id is null then 'index_id is blank'
            when indices.index_id is null then 'no index of this id is built'
            when holdings.date is null then 'date is blank'
            when coalesce(holdings.value, 0) <= 0 then 'value is blank or not positive'
            when latest_periods.period is null then 'the index has no value'
            when holdings.date > latest_periods.period_end
                then 'it is dated after the index''s latest period, ' || latest_periods.period
            else
                'none of its series has a value in both '
                || {{ period_label(
                    period_no('holdings.date', 'indices.period_months'), 'indices.period_months'
                ) }} || ' and ' || latest_periods.period
        end || '.'
    end as note,
    holdings.date,
    holdings.value,
    holdings.line
from holdings
left join indices on {{ fold('holdings.index_id') }} = {{ fold('indices.index_id') }}
left join latest_periods on indices.index_key = latest_periods.index_key
left join carried
    on holdings.line = carried.line and holdings.sheet is not distinct from carried.sheet
order by holdings.sheet, holdings.line
