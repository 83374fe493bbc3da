-- One row per record that a correction amends or withdraws, as it is afterwards.
-- A column that `joins` or `derive` sets was corrected before they ran, and `is_applied` says so.
{% set typed = {
    'date': 'date', 'reported_date': 'date', 'price': 'number', 'arms_length': 'flag',
    'latitude': 'number', 'longitude': 'number'
} %}
{% set texts = ['property_id', 'address'] + profile_columns() %}

with corrections as (
    select * from {{ ref('int_corrections_matched') }}
),

records as (
    select * from {{ ref('stg_input__records') }}
    where record_key in (select corrections.record_key from corrections)
),

fields as (
    select * from {{ ref('stg_definitions__fields') }}
),

changes as (
    select
        record_key,
        bool_or(field is null) as is_withdrawn,
        array_agg(case when field is null or is_applied then '' else field end) as amended,
        string_agg(
            coalesce(field || ' corrected to ' || coalesce(text_value, 'blank'), 'withdrawn')
            || coalesce(': ' || reason, ''),
            '; ' order by field
        ) as correction,
        {% for name, kind in typed.items() %}
            max(case when field = '{{ name }}' then {{ kind }}_value end) as {{ name }},
        {% endfor %}
        {% for name in texts %}
            max(case when field = '{{ name }}' then text_value end) as {{ name }},
        {% endfor %}
        max(case when field = 'area_sqm' and number_value > 0 then number_value end) as area_sqm,
        max(case when field = 'area_sqft' and number_value > 0 then number_value end) as area_sqft,
        bool_or(field in ('area_sqm', 'area_sqft') and not is_applied) as is_area_amended
    from corrections
    group by record_key
),

attributes as (
    select
        records.record_key,
        array_agg(
            case
                when corrections.field is null then records.labels[fields.attribute_position]
                else corrections.text_value
            end order by fields.attribute_position
        ) filter (where fields.kind = 'label') as labels,
        array_agg(
            case
                when corrections.field is null then records.numbers[fields.attribute_position]
                else corrections.number_value
            end order by fields.attribute_position
        ) filter (where fields.kind = 'number') as numbers
    from records
    inner join fields on fields.attribute_position is not null
    left join corrections
        on
            records.record_key = corrections.record_key and fields.field = corrections.field
            and not corrections.is_applied
    group by records.record_key
)

select
    {% for name in record_columns() %}
        {% if name in typed or name in texts %}
            case
                when array_contains(changes.amended, '{{ name }}') then changes.{{ name }}
                else records.{{ name }}
            end as {{ name }},
        {% elif name.startswith('bad_') %}
            case
                when not array_contains(changes.amended, '{{ name[4:] }}') then records.{{ name }}
            end as {{ name }},
        {% elif name in ('area_sqm', 'area_sqft') %}
            case
                when changes.is_area_amended then {{ area('changes', name) }}
                else records.{{ name }}
            end as {{ name }},
        {% elif name in ('labels', 'numbers') %}
            attributes.{{ name }},
        {% elif name == 'profile_key' %}
            -- An amended record may no longer be like the others of its profile.
            {{ fingerprint(['records.profile_key', 'records.record_key']) }} as profile_key,
        {% else %}
            records.{{ name }},
        {% endif %}
    {% endfor %}
    changes.is_withdrawn,
    changes.correction
from records
inner join changes on records.record_key = changes.record_key
left join attributes on records.record_key = attributes.record_key
