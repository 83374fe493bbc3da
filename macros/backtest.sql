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
