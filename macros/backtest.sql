{# A whole number that depends on some values alone, and is the same in every version of DuckDB. #}
{% macro stable_draw(columns) -%}
    md5_number(concat_ws('|', {{ columns | join(', ') }}))
{%- endmacro %}


{# An aggregate: the mean of some small doubles, the same in any order. #}
{% macro exact_mean(value) -%}
    (cast(sum(cast({{ value }} as decimal(18, 12))) as double) / count({{ value }}))
{%- endmacro %}


{# Join each row to the last one that meets the condition's one inequality. #}
{% macro join_latest() -%}
    asof inner join
{%- endmacro %}


{# SQL's `true` or `false`. With `false` in its filter, a model doesn't even start its scans. #}
{% macro has_backtest() %}
    {%- set indices = ref('stg_definitions__indices') -%}
    {%- if not execute or load_relation(indices) is none -%}
        {{ return('true') }}
    {%- endif -%}
    {%- set found = run_query("select 1 from " ~ indices ~ " where twin_role = 'training'") -%}
    {{ return('true' if found.rows else 'false') }}
{% endmacro %}
