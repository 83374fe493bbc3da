-- One row per hedonic index, segment and period, as this build's regressions give it.
with estimates as (
    select * from {{ ref('int_hedonic_estimated') }}
),

periods as (
    select * from {{ ref('int_series_spined') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
    where method = 'hedonic'
)

select
    indices.index_id,
    periods.segment,
    {{ period_label('periods.period_no', 'indices.period_months') }} as period,
    estimates.laspeyres,
    estimates.paasche,
    sqrt(estimates.laspeyres * estimates.paasche) as fisher,
    estimates.r_squared,
    periods.observations,
    estimates.common_support
from periods
inner join indices on periods.index_key = indices.index_key
left join estimates
    on
        periods.index_key = estimates.index_key
        and periods.segment = estimates.segment
        and periods.period_no = estimates.period_no
        and not periods.is_suspended
order by indices.index_id, periods.segment, periods.period_no
