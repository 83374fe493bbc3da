-- One row per index, segment and period that has observations, from every method.
{{ config(materialized='view') }}

{% for method in [
    'hedonic', 'median', 'stock_weighted', 'repeat_sales', 'spar', 'panel', 'appraisal'
] %}
    select
        index_key,
        segment,
        base_period_no,
        series_note,
        period_no,
        observations,
        index_value,
        level,
        standard_error,
        status,
        is_thin,
        note
    from {{ ref('int_' ~ method ~ '_estimated') }}
    {{ "union all" if not loop.last }}
{% endfor %}
