-- One row per hedonic index, segment, period and term.
{% if is_enabled('hedonic') %}
    with estimates as (
        select * from {{ ref('int_hedonic_estimates') }}
    ),

    indices as (
        select * from {{ ref('int_indices_published') }}
    )

    select
        indices.index_id,
        estimates.segment,
        {{ period_label('estimates.period_no', 'indices.period_months') }} as period,
        {{ each_item('estimates.terms') }} as term,
        {{ each_item('estimates.estimates') }} as estimate,
        {{ each_item('estimates.standard_errors') }} as standard_error,
        {{ each_item('estimates.reference_levels') }} as reference_level,
        {{ series_key('indices.index_id', 'estimates.segment') }} as series_key
    from estimates
    inner join indices on estimates.index_key = indices.index_key
    where estimates.period_no >= coalesce(indices.start_period_no, 0)
{% else %}
    {{ no_rows() }}
{% endif %}
