-- One row per index, segment, period and factor: the parts of the change since the last value.
with hedonic as (
    select * from {{ ref('int_hedonic_estimated') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

parts as (
    select
        index_key,
        segment,
        period_no,
        {{ each_item('factors') }} as factor,
        {{ each_item('log_changes') }} as log_change
    from hedonic
)

select
    indices.index_id,
    parts.segment,
    {{ period_label('parts.period_no', 'indices.period_months') }} as period,
    parts.factor,
    parts.log_change
from parts
inner join indices on parts.index_key = indices.index_key
order by
    indices.index_id, parts.segment != 'all', parts.segment, parts.period_no,
    parts.factor != 'price', parts.factor
