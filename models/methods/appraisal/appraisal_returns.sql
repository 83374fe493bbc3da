-- One row per appraisal index, segment and period that has valuations.
{% if is_enabled('appraisal') %}
    with estimates as (
        select * from {{ ref('int_appraisal_estimates') }}
    ),

    indices as (
        select * from {{ ref('int_indices_published') }}
    )

    select
        indices.index_id,
        estimates.segment,
        {{ period_label('estimates.period_no', 'indices.period_months') }} as period,
        {{ period_label('estimates.from_period_no', 'indices.period_months') }} as from_period,
        estimates.observations as properties,
        estimates.capital_employed,
        100 * estimates.capital_growth as capital_growth_pct,
        100 * estimates.income_return as income_return_pct,
        100 * (estimates.capital_growth + estimates.income_return) as total_return_pct,
        100 * estimates.desmoothed_growth as desmoothed_growth_pct,
        estimates.smoothing,
        estimates.portfolio_value,
        100 * estimates.coverage as coverage_pct,
        {{ series_key('indices.index_id', 'estimates.segment') }} as series_key
    from estimates
    inner join indices on estimates.index_key = indices.index_key
    order by indices.index_id, estimates.segment != 'all', estimates.segment, estimates.period_no
{% else %}
    {{ no_rows() }}
{% endif %}
