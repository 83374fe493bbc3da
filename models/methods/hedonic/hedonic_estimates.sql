-- One row per hedonic index, segment and period, as this build's regressions give it.
-- It is not sorted: beside the joins, that could take more memory than DuckDB has.
{% if is_enabled('hedonic') %}
    with estimates as not materialized (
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
            100 / {{ ordered_mean('estimates.index_value') }} as scale
        from estimates
        inner join indices on estimates.index_key = indices.index_key
        where estimates.period_no * indices.period_months // 12 = indices.base_year
        group by estimates.index_key, estimates.segment
    )

    {% set scale = 'case when periods.suspension is null then coalesce(scales.scale, 1) end' %}

    select
        indices.index_id,
        periods.segment,
        {{ period_label('periods.period_no', 'indices.period_months') }} as period,
        estimates.laspeyres * {{ scale }} as laspeyres,
        estimates.paasche * {{ scale }} as paasche,
        sqrt(estimates.laspeyres * estimates.paasche) * {{ scale }} as fisher,
        case when periods.suspension is null then estimates.r_squared end as r_squared,
        coalesce(estimates.observations, 0) as observations,
        case when periods.suspension is null then estimates.common_support end as common_support,
        {{ series_key_from('indices.index_id', 'periods.segment_key') }} as series_key
    from periods
    inner join indices on periods.index_key = indices.index_key
    left join scales on periods.index_key = scales.index_key and periods.segment = scales.segment
    left join estimates
        on
            periods.index_key = estimates.index_key
            and periods.segment = estimates.segment
            and periods.period_no = estimates.period_no
{% else %}
    {{ no_rows() }}
{% endif %}
