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
        index_key='integer', segment='varchar', period_no='integer', factor='varchar',
        log_change='double'
    )) }}
),

parts as (
    select * from by_methods
    where
        index_key in (
            select indices.index_key from indices
            where not indices.is_aggregated
        )
    union all
    select * from {{ ref('int_aggregate_contributions') }}
)

select
    indices.index_id,
    parts.segment,
    {{ period_label('parts.period_no', 'indices.period_months') }} as period,
    parts.factor,
    parts.log_change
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
