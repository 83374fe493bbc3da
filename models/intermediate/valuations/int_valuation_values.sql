-- One row per profile of returns or appraisals and text column, with one spelling for each value.
with profiles as (
    select * from {{ ref('int_valuation_profiles') }}
),

fields as (
    select * from {{ ref('stg_definitions__valuation_fields') }}
    where kind = 'label'
),

spellings as (
    select
        profiles.profile_key,
        profiles.input,
        profiles.row_count as record_count,
        fields.field,
        coalesce(
            case fields.field
                {%- for name in ['market', 'city', 'community', 'category', 'currency'] %}
                    when '{{ name }}' then profiles.{{ name }}
                {%- endfor %}
            end,
            {{ tidy('profiles.labels[fields.attribute_position]') }}
        ) as spelled
    from profiles
    cross join fields
),

unified as (
    {{ with_one_spelling('spellings', ['input', 'field']) }}
)

select
    profile_key,
    input,
    field,
    value_key,
    value
from unified
