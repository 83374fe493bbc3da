{# Small constructs that each warehouse spells its own way. #}

{# One row for each integer from `first` to `last`. #}
{% macro integers_between(first, last) -%}
    cast(unnest(generate_series({{ first }}, {{ last }})) as integer)
{%- endmacro %}


{# One row for each item of a list. #}
{% macro each_item(items) -%}
    unnest({{ items }})
{%- endmacro %}


{# A 64-bit key for some values. #}
{% macro fingerprint(columns) -%}
    hash({{ columns | join(', ') }})
{%- endmacro %}


{# An aggregate: a 64-bit key for a set of distinct rows, in any order. #}
{% macro set_fingerprint(columns) -%}
    bit_xor(hash(concat_ws(chr(31), {{ columns | join(', ') }})))
{%- endmacro %}


{# A key of an index's definition, which `stg_definitions__indices.definition` holds as JSON. #}
{% macro definition_key(definition, key, data_type) -%}
    try_cast(json_extract_string({{ definition }}, '$.{{ key }}') as {{ data_type }})
{%- endmacro %}


{% macro days_since_1970(day) -%}
    ({{ day }} - date '1970-01-01')
{%- endmacro %}
