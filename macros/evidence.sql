{# Whether a record was reported within a collection window. True if there is none. #}
{% macro is_in_time(record, window_months) -%}
    ({{ window_months }} is null or {{ record }}.first_reported_date
    <= {{ property_indices.collection_deadline(record ~ '.date', window_months) }})
{%- endmacro %}


{# The ranks for `order_statistics` whose two values have the median as their mean. #}
{% macro middle_ranks() %}
    {{ return({
        'below_middle': 'floor((row_count + 1) / 2)',
        'above_middle': 'ceil((row_count + 1) / 2)'
    }) }}
{% endmacro %}
