{# Pieces of the sentences in `announcements`. #}

{% macro figure(number) -%}
    format('{:.2f}', {{ number }})
{%- endmacro %}


{% macro counted(count, one, many) -%}
    ({{ count }} || case when {{ count }} = 1 then ' {{ one }}' else ' {{ many }}' end)
{%- endmacro %}


{% macro movement(change_pct) -%}
    (case when {{ change_pct }} > 0 then 'a rise of ' else 'a fall of ' end || case
        when abs({{ change_pct }}) < 0.005 then 'under 0.01'
        else {{ property_indices.figure('abs(' ~ change_pct ~ ')') }}
    end || '%')
{%- endmacro %}


{# The note of a frozen series that has lost its input. Releases hold it, so it must not change. #}
{% macro no_input_note() -%}
    'It has no input now, and its frozen values stand.'
{%- endmacro %}
