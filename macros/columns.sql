{# The text columns of a profile. `property_indices.columns.LABELS` lists the same names. #}
{% macro profile_columns() %}
    {{ return([
        'source', 'market', 'region', 'city', 'community', 'category', 'subtype', 'grade',
        'deal', 'evidence', 'currency', 'property_type', 'usage', 'building', 'project', 'rooms',
        'procedure_group', 'procedure', 'procedure_kind',
        'has_parking', 'is_off_plan', 'is_freehold', 'is_part_sale',
        'is_renewal', 'is_single_property'
    ]) }}
{% endmacro %}


{# What `limits` and `trim` can bound, as SQL over a row's price and areas. #}
{% macro measures(row) %}
    {{ return({
        'price': row ~ '.price',
        'area_sqm': row ~ '.area_sqm',
        'area_sqft': row ~ '.area_sqft',
        'price_per_sqm': row ~ '.price / ' ~ row ~ '.area_sqm',
        'price_per_sqft': row ~ '.price / ' ~ row ~ '.area_sqft'
    }) }}
{% endmacro %}


{# The measure that the column `name` names. #}
{% macro measure(row, name) -%}
    (case {{ name }}
        {%- for key, value in property_indices.measures(row).items() %}
        when '{{ key }}' then {{ value }}
        {%- endfor %}
    end)
{%- endmacro %}


{# The text of a profile that a row of `stg_definitions__fields` names. #}
{% macro profile_label(profile, field) -%}
    coalesce({{ profile }}.labels[{{ field }}.attribute_position], case {{ field }}.field
        {%- for name in property_indices.profile_columns() + ['classified_by'] %}
        when '{{ name }}' then {{ profile }}.{{ name }}
        {%- endfor %}
        {%- for name in [
            'arms_length', 'floors', 'built_year', 'metro_km', 'mall_km', 'landmark_km'
        ] %}
        when '{{ name }}' then cast({{ profile }}.{{ name }} as varchar)
        {%- endfor %}
    end)
{%- endmacro %}


{#
    The number of a record that a row of `stg_definitions__numbers` names: the record's own
    attribute, else a standard column, else what the cleansing stages found for its profile.
#}
{% macro record_number(record, number) -%}
    coalesce({{ record }}.numbers[{{ number }}.attribute_position], case {{ number }}.field
        {%- for key, value in property_indices.measures(record).items() %}
        when '{{ key }}' then {{ value }}
        {%- endfor %}
        {%- for name in ['date', 'reported_date'] %}
        when '{{ name }}' then {{ property_indices.days_since_1970(record ~ '.' ~ name) }}
        {%- endfor %}
        when 'latitude' then {{ record }}.latitude
        when 'longitude' then {{ record }}.longitude
        else {{ record }}.profile_numbers[{{ number }}.attribute_position]
    end)
{%- endmacro %}


{#
    1, 2, ... up to the most numbers of one role (`variable` or `range`) that any index has.
    A model has a column per slot, and each index fills the slots its own way. Sums over plain
    columns are many times faster than sums over a list's items.
#}
{% macro slots(role) %}
    {%- set numbers = ref('stg_definitions__numbers') -%}
    {%- if not execute or load_relation(numbers) is none -%}
        {{ return([1]) }}
    {%- endif -%}
    {%- set widest = run_query(
        "select coalesce(max(position), 1) from " ~ numbers ~ " where role = '" ~ role ~ "'"
    ) -%}
    {{ return(range(1, widest.rows[0][0] | int + 1) | list) }}
{% endmacro %}


{# The columns of `stg_input__records`. #}
{% macro record_columns() %}
    {{ return([
        'record_key', 'profile_key', 'file_key', 'line', 'sheet', 'row_problem',
        'bad_date', 'bad_reported_date', 'bad_price', 'bad_arms_length', 'bad_numbers',
        'filled_count', 'part', 'is_lot', 'record_id', 'property_id', 'address',
        'date', 'reported_date', 'price', 'area_sqm', 'area_sqft', 'latitude', 'longitude',
        'arms_length', 'labels', 'numbers'
    ] + property_indices.profile_columns()) }}
{% endmacro %}


{# A row's `area_sqm` or `area_sqft`, from whichever of the two it has. #}
{% macro area(row, name) -%}
    {%- set sqm_per_sqft = 'cast(0.09290304 as double)' -%}
    {%- if name == 'area_sqm' -%}
        coalesce({{ row }}.area_sqm, {{ row }}.area_sqft * {{ sqm_per_sqft }})
    {%- else -%}
        coalesce({{ row }}.area_sqft, {{ row }}.area_sqm / {{ sqm_per_sqft }})
    {%- endif -%}
{%- endmacro %}


{# What a profile can supply for each of the number attributes that `fields` lists in order. #}
{% macro profile_numbers(profile, fields) -%}
    list_transform({{ fields }}, lambda field: case field
        {%- for name in ['floors', 'built_year', 'metro_km', 'mall_km', 'landmark_km'] %}
        when '{{ name }}' then {{ profile }}.{{ name }}
        {%- endfor %}
        {%- for name in property_indices.profile_columns() if name.startswith(('is_', 'has_')) %}
        when '{{ name }}' then cast({{ property_indices.flag(profile ~ '.' ~ name) }} as double)
        {%- endfor %}
        when 'rooms' then try_cast(
            replace(split_part({{ profile }}.rooms, ' B/R', 1), 'Studio', '0') as double
        )
    end)
{%- endmacro %}


{# A record's filled attributes by name. One that is both a number and a label is the number. #}
{% macro attribute_map(fields, record) -%}
    map_concat(
        {%- for kind in ['label', 'number'] %}
        map_from_entries(list_filter(
            list_transform(
                coalesce({{ fields }}.{{ kind }}_names, []),
                lambda name, position: (name, cast({{ record }}.{{ kind }}s[position] as varchar))
            ),
            lambda entry: entry[2] is not null
        )){{ "," if not loop.last }}
        {%- endfor %}
    )
{%- endmacro %}
