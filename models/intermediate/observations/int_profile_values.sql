-- One row per profile and text column that any index uses, with one spelling for each value.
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
        {{ tidy('spelling') }} as spelled,
        sum(record_count) as record_count
    from spellings
    group by field, spelling
),

unified as (
    {{ with_one_spelling('tidied', ['field']) }}
)

select
    spellings.profile_key,
    spellings.field,
    unified.value,
    unified.value_key
from spellings
inner join unified on spellings.field = unified.field and spellings.spelling = unified.spelling
