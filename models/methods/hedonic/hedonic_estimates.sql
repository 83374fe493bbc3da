-- One row per hedonic index, segment and period, as this build's regressions give it.
with estimates as (
    select * from {{ ref('int_hedonic_estimates') }}
),

periods as (
    {{ every_period('estimates') }}
),

indices as (
    select * from {{ ref('int_indices_published') }}
)

select
    indices.index_id,
    periods.segment,
    {{ period_label('periods.period_no', 'indices.period_months') }} as period,
    unsuspended.laspeyres,
    unsuspended.paasche,
    sqrt(unsuspended.laspeyres * unsuspended.paasche) as fisher,
    unsuspended.r_squared,
    coalesce(estimates.observations, 0) as observations,
    unsuspended.common_support
from periods
inner join indices on periods.index_key = indices.index_key
left join estimates
    on
        periods.index_key = estimates.index_key
        and periods.segment = estimates.segment
        and periods.period_no = estimates.period_no
left join estimates as unsuspended
    on
        periods.index_key = unsuspended.index_key
        and periods.segment = unsuspended.segment
        and periods.period_no = unsuspended.period_no
        and periods.suspension is null
order by indices.index_id, periods.segment, periods.period_no
