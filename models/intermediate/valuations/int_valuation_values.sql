-- One row per profile of returns or appraisals and text column, with one spelling for each value.
-- `value_key` is what is compared, as in `int_profile_values`.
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
        profiles.row_count,
        fields.field,
        coalesce(
            case fields.field
                {%- for name in ['market', 'city', 'community', 'category', 'currency'] %}
                    when '{{ name }}' then profiles.{{ name }}
                {%- endfor %}
            end,
            {{ tidy('profiles.labels[fields.attribute_position]') }}
        ) as value
    from profiles
    cross join fields
),

keyed as (
    select
        *,
        sum(row_count) over (partition by input, field, value) as use_count,
        coalesce(case
            when
                bool_and(value is null or {{ flag('value') }} is not null)
                    over (partition by input, field)
                then cast({{ flag('value') }} as varchar)
            else lower(value)
        end, '') as value_key
    from spellings
)

select
    profile_key,
    input,
    field,
    value_key,
    first_value(value) over (
        partition by input, field, value_key order by {{ best_spelling_first('value', 'use_count') }}
    ) as value
from keyed
