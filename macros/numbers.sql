{# The numbers that a definition takes from each row: its variables, and those that `where` bounds. #}

{# Join the rows of `numbers`, a CTE of `stg_definitions__numbers`, as `slot_1`, `slot_2`, ... #}
{% macro join_slots(row, numbers, slots) %}
    {%- for slot in slots %}
    left join {{ numbers }} as slot_{{ slot }}
        on {{ row }}.index_key = slot_{{ slot }}.index_key and slot_{{ slot }}.position = {{ slot }}
    {%- endfor %}
{% endmacro %}


{# The number in a record's slot: its own attribute, else its profile's, or a standard column. #}
{% macro record_number(row, slot) -%}
    {%- set item = '[slot_' ~ slot ~ '.attribute_position]' -%}
    (case
        when slot_{{ slot }}.field is null then null
        when slot_{{ slot }}.attribute_position is not null
            then coalesce({{ row }}.numbers{{ item }}, {{ row }}.profile_numbers{{ item }})
        {%- for name, value in dict(
            property_indices.measures(row),
            date=property_indices.days_since_1970(row ~ '.date'),
            reported_date=property_indices.days_since_1970(row ~ '.reported_date'),
            latitude=row ~ '.latitude', longitude=row ~ '.longitude'
        ).items() %}
        when slot_{{ slot }}.field = '{{ name }}' then {{ value }}
        {%- endfor %}
    end)
{%- endmacro %}


{# The number in a valuation's slot. #}
{% macro valuation_number(row, slot) -%}
    (case
        when slot_{{ slot }}.field = 'date' then {{ property_indices.days_since_1970(row ~ '.last_date') }}
        else {{ row }}.numbers[slot_{{ slot }}.attribute_position]
    end)
{%- endmacro %}


{#
    `rows` with the first column that `where` bounds and the row lacks (`lacking_field`), and the
    first that is outside its range (`outside_field`). `number` is one of the two macros above.
#}
{% macro with_failed_ranges(rows, ranges, number) %}
    {%- set slots = property_indices.slots('range') %}
    select
        {{ rows }}.*,
        least(
            {%- for slot in slots %}
            case when {{ number(rows, slot) }} is null then slot_{{ slot }}.field end{{ "," if not loop.last }}
            {%- endfor %}
        ) as lacking_field,
        least(
            {%- for slot in slots %}
            case
                when {{ number(rows, slot) }}
                    not between coalesce(slot_{{ slot }}.min_value, cast('-inf' as double))
                    and coalesce(slot_{{ slot }}.max_value, cast('inf' as double))
                    then slot_{{ slot }}.field
            end{{ "," if not loop.last }}
            {%- endfor %}
        ) as outside_field
    from {{ rows }}
    {{- property_indices.join_slots(rows, ranges, slots) }}
{% endmacro %}
