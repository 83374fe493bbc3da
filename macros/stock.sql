{# A number that looks random, but that these values fix on any machine and in any version. #}
{% macro seeded_draw(columns) -%}
    md5_number(concat_ws(chr(31)
        {%- for column in columns %}, coalesce(cast({{ column }} as varchar), ''){% endfor -%}
    ))
{%- endmacro %}


{# (a - b) / ln(a / b), which tends to their mean as they meet. #}
{% macro logarithmic_mean(a, b) -%}
    (case
        when abs({{ a }} / {{ b }} - 1) < 1e-5 then ({{ a }} + {{ b }}) / 2
        else ({{ a }} - {{ b }}) / ln({{ a }} / {{ b }})
    end)
{%- endmacro %}
