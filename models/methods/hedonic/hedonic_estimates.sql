-- One row per hedonic index, segment and period, as this build's regressions give it.
{% if is_enabled('hedonic') %}
    with estimates as (
        select * from {{ ref('int_hedonic_estimates') }}
        where period_no is not null
    ),

    periods as (
        {{ every_period('estimates') }}
    ),

    indices as (
        select * from {{ ref('int_indices_published') }}
    ),

    -- The factor that makes the mean of a base year 100.
    scales as (
        select
            estimates.index_key,
            estimates.segment,
            coalesce(100 / {{ ordered_mean('estimates.index_value') }} filter (
                where estimates.period_no * indices.period_months // 12 = indices.base_year
            ), 1) as scale
        from estimates
        inner join indices on estimates.index_key = indices.index_key
        group by estimates.index_key, estimates.segment
    )

    select
        indices.index_id,
        periods.segment,
        {{ period_label('periods.period_no', 'indices.period_months') }} as period,
        unsuspended.laspeyres * scales.scale as laspeyres,
        unsuspended.paasche * scales.scale as paasche,
        sqrt(unsuspended.laspeyres * unsuspended.paasche) * scales.scale as fisher,
        unsuspended.r_squared,
        coalesce(estimates.observations, 0) as observations,
        unsuspended.common_support,
        {{ series_key('indices.index_id', 'periods.segment') }} as series_key
    from periods
    inner join indices on periods.index_key = indices.index_key
    left join scales on periods.index_key = scales.index_key and periods.segment = scales.segment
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
{% else %}
    {{ no_rows() }}
{% endif %}
