{# 128 bits that look random, but that these values fix on any machine and in any version. #}
{% macro stable_hash(columns) -%}
    md5_number(concat_ws(chr(31)
        {%- for column in columns %}, coalesce(cast({{ column }} as varchar), ''){% endfor -%}
    ))
{%- endmacro %}


{# One of three independent numbers from 0 to 1 in a `stable_hash`: `part` is 0, 1 or 2. #}
{% macro uniform_draw(bits, part) -%}
    (cast(({{ bits }} >> cast(42 * {{ part }} as uhugeint)) & cast({{ 2 ** 42 - 1 }} as uhugeint) as bigint) / {{ 2 ** 42 }})
{%- endmacro %}


{# (a - b) / ln(a / b), which tends to their mean as they meet. #}
{% macro logarithmic_mean(a, b) -%}
    (case
        when abs({{ a }} / {{ b }} - 1) < 1e-5 then ({{ a }} + {{ b }}) / 2
        else ({{ a }} - {{ b }}) / ln({{ a }} / {{ b }})
    end)
{%- endmacro %}
