{# The standard errors in half a 95% interval, given many degrees of freedom. #}
{% macro normal_95() -%}
    cast(1.959963984540054 as double)
{%- endmacro %}
