{# Drop outer spaces, turn each run of spaces into one, and read `60.0` as `60`. Blank is null. #}
{% macro tidy(text) -%}
    nullif(regexp_replace(
        trim(regexp_replace(nfc_normalize({{ text }}), '[\s\p{Z}\x0b\x1c-\x1f\x85]+', ' ', 'g')),
        '^(-?\d+)\.0+$', '\1'
    ), '')
{%- endmacro %}


{# Small letters, and one of the two forms that some capitals have: `ΟΣ` is `ος` and `οσ`. #}
{% macro caseless(text) -%}
    replace(replace(replace(replace(
        lower({{ text }}), 'ς', 'σ'), 'ı', 'i'), 'ß', 'ss'), 'i' || chr(775), 'i'
    )
{%- endmacro %}


{# The form in which two spellings are compared. A test holds the library's `fold` to the same. #}
{% macro fold(text) -%}
    {{ property_indices.caseless(property_indices.tidy(text)) }}
{%- endmacro %}


{% macro plain_letters(text) -%}
    {{ property_indices.caseless('strip_accents(' ~ text ~ ')') }}
{%- endmacro %}


{# What a yes-or-no word means. Any other text is null. #}
{% macro flag(text) -%}
    (case
        when lower({{ text }}) in ('true', 'yes', 'y', '1') then true
        when lower({{ text }}) in ('false', 'no', 'n', '0') then false
    end)
{%- endmacro %}


{# A number in a message: no exponent, no needless decimals. #}
{% macro number_text(number) -%}
    regexp_replace(format('{:,.2f}', cast({{ number }} as double)), '\.?0+$', '')
{%- endmacro %}


{# The form in which two names of a segment are compared. #}
{% macro segment_key(segment) -%}
    regexp_replace({{ property_indices.fold(segment) }}, ' ?([=|]) ?', '\1', 'g')
{%- endmacro %}


{# The one column that names a series in every table. A change of spelling leaves it as it is. #}
{% macro series_key(index_id, segment) -%}
    {{ property_indices.series_key_from(index_id, property_indices.segment_key(segment)) }}
{%- endmacro %}


{# The same, where the segment's key is at hand and need not be folded again. #}
{% macro series_key_from(index_id, segment_key) -%}
    {{ index_id }} || '/' || {{ segment_key }}
{%- endmacro %}


{# The one column that names a row of input in every table. #}
{% macro record_place(file, sheet, line) -%}
    concat_ws(':', {{ file }}, {{ sheet }}, cast({{ line }} as varchar))
{%- endmacro %}


{# An ordering of the spellings of one value. #}
{% macro best_spelling_first(spelling, use_count) -%}
    {{ use_count }} desc,
    {{ spelling }} = upper({{ spelling }}),
    {{ spelling }} = lower({{ spelling }}),
    {{ spelling }}
{%- endmacro %}


{# The form in which a place is looked up: `Paralimni/Famagusta` is `paralimni famagusta`. #}
{% macro name_key(text) -%}
    trim(regexp_replace({{ property_indices.plain_letters(text) }}, '[^\p{L}\p{M}\p{N}]+', ' ', 'g'))
{%- endmacro %}
