-- One row per profile and text column that any index uses. `value_key` is what is compared: it is
-- '' for a missing value, and 'true' or 'false' in a column that holds only yes-or-no words.
with profiles as (
    select * from {{ ref('int_profiles_cleansed') }}
),

fields as (
    select * from {{ ref('stg_definitions__fields') }}
    where kind = 'label'
),

spellings as (
    select
        profiles.profile_key,
        profiles.record_count,
        fields.field,
        coalesce({{ profile_label('profiles', 'fields') }}, '') as spelling
    from profiles
    cross join fields
),

tidied as (
    select
        field,
        spelling,
        {{ tidy('spelling') }} as value,
        sum(record_count) as record_count
    from spellings
    group by field, spelling
),

keyed as (
    select
        *,
        sum(record_count) over (partition by field, value) as use_count,
        coalesce(case
            when bool_and(value is null or {{ flag('value') }} is not null) over (partition by field)
                then cast({{ flag('value') }} as varchar)
            else lower(value)
        end, '') as value_key
    from tidied
),

unified as (
    select
        field,
        spelling,
        value_key,
        first_value(value) over (
            partition by field, value_key order by {{ best_spelling_first('value', 'use_count') }}
        ) as value
    from keyed
)

select
    spellings.profile_key,
    spellings.field,
    unified.value,
    unified.value_key
from spellings
inner join unified on spellings.field = unified.field and spellings.spelling = unified.spelling
