{# `true` or `false`, as a literal, so that the planner drops the scans of a method not in use. #}
{% macro has_index_of(method) %}
    {%- set indices = ref('stg_definitions__indices') -%}
    {%- if not execute or load_relation(indices) is none -%}
        {{ return('true') }}
    {%- endif -%}
    {%- set found = run_query("select 1 from " ~ indices ~ " where method = '" ~ method ~ "'") -%}
    {{ return('true' if found.rows else 'false') }}
{% endmacro %}
