{# A whole number that depends on some values alone, and is the same in every version of DuckDB. #}
{% macro stable_draw(columns) -%}
    md5_number(concat_ws('|', {{ columns | join(', ') }}))
{%- endmacro %}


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
