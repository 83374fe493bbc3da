-- One row per index, segment, period and factor: the parts of the change since the last value.
with indices as (
    select * from {{ ref('int_indices_published') }}
),

-- A method may link a series' first value to a period before `start`, which isn't published.
first_values as (
    select
        index_key,
        segment,
        min(period_no) as period_no
    from {{ ref('int_values_estimated') }}
    where index_value is not null
    group by index_key, segment
),

by_methods as (
    {{ from_methods('contributions', dict(
        index_key='integer', segment='varchar', period_no='integer', factors='varchar[]',
        log_changes='double[]'
    ), within='estimates') }}
),

-- An aggregate's parts are its strata. In a year without weight, a segment follows the `headline`.
published as (
    select
        *,
        min(case when index_value is not null then period_no end) over (
            series rows between current row and unbounded following
        ) as valued_no,
        lag(index_value ignore nulls) over series as last_value
    from {{ ref('int_values_estimated') }}
    where index_key in (select strata.index_key from {{ ref('int_strata') }} as strata)
    window series as (partition by index_key, segment order by period_no)
),

aggregates as (
    select
        aggregates.*,
        published.valued_no,
        aggregates.chain_value - lag(aggregates.chain_value) over (
            partition by aggregates.index_key, aggregates.segment order by aggregates.period_no
        ) as points
    from {{ ref('int_aggregates') }} as aggregates
    inner join published
        on
            aggregates.index_key = published.index_key
            and aggregates.segment = published.segment
            and aggregates.period_no = published.period_no
),

moves as (
    select
        *,
        (value - lag(value) over (partition by index_key, stratum order by period_no)) / link_value
            as move
    from {{ ref('int_strata_filled') }}
),

strata_parts as (
    select
        aggregates.index_key,
        aggregates.segment,
        aggregates.valued_no,
        moves.stratum as factor,
        aggregates.link_value * (moves.weight / aggregates.weight) * moves.move as points
    from moves
    inner join {{ ref('int_stratum_segments') }} as segments
        on moves.index_key = segments.index_key and moves.stratum = segments.stratum
    inner join aggregates
        on
            segments.index_key = aggregates.index_key
            and segments.segment = aggregates.segment
            and moves.period_no = aggregates.period_no
    where segments.is_within and moves.weight > 0
    union all
    select
        index_key,
        segment,
        valued_no,
        'headline' as factor,
        points
    from aggregates
    where weight is null
),

changes as (
    select
        *,
        index_value / last_value - 1 as change,
        -- ln(1 + g)/g, which rounding would spoil near 0.
        case when abs(change) < 1e-6 then 1 - change / 2 else ln(1 + change) / change end
        / last_value as per_point
    from published
    where index_value is not null and last_value is not null
),

by_strata as (
    select
        changes.index_key,
        changes.segment,
        changes.period_no,
        parts.factor,
        {{ steady_sum('parts.points * changes.per_point', 80) }} as log_change
    from strata_parts as parts
    inner join changes
        on
            parts.index_key = changes.index_key
            and parts.segment = changes.segment
            and parts.valued_no = changes.period_no
    group by changes.index_key, changes.segment, changes.period_no, parts.factor
),

parts as (
    select
        index_key,
        segment,
        period_no,
        {{ each_item('factors') }} as factor,
        {{ each_item('log_changes') }} as log_change
    from by_methods
    where
        index_key in (
            select indices.index_key from indices
            where not indices.is_aggregated
        )
    union all
    select * from by_strata
)

select
    indices.index_id,
    parts.segment,
    {{ period_label('parts.period_no', 'indices.period_months') }} as period,
    parts.factor,
    parts.log_change,
    {{ series_key('indices.index_id', 'parts.segment') }} as series_key
from parts
inner join indices on parts.index_key = indices.index_key
inner join first_values
    on
        parts.index_key = first_values.index_key
        and parts.segment = first_values.segment
        and parts.period_no > first_values.period_no
order by
    indices.index_id, parts.segment != 'all', parts.segment, parts.period_no,
    parts.factor != 'price', parts.factor
