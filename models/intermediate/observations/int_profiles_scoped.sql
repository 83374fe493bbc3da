-- One row per index and profile. `failed_field` is a column whose value `where` doesn't allow.
with indices as (
    select * from {{ ref('stg_definitions__indices') }}
    where input = 'records'
),

profiles as (
    select * from {{ ref('int_profiles_cleansed') }}
),

profile_values as (
    select * from {{ ref('int_profile_values') }}
),

filters as (
    select * from {{ ref('int_filters_matched') }}
),

filtered_fields as (
    select
        index_key,
        field,
        bool_or(not is_excluded) as has_list
    from filters
    group by index_key, field
),

present as (
    select distinct
        field,
        value_key
    from profile_values
),

refused_values as (
    select
        filtered_fields.index_key,
        present.field,
        present.value_key
    from filtered_fields
    inner join present on filtered_fields.field = present.field
    left join filters
        on
            filtered_fields.index_key = filters.index_key
            and present.field = filters.field
            and present.value_key = filters.match_key
    group by filtered_fields.index_key, filtered_fields.has_list, present.field, present.value_key
    having coalesce(bool_or(filters.is_excluded), filtered_fields.has_list)
),

refused_profiles as (
    select
        refused_values.index_key,
        profile_values.profile_key,
        min(profile_values.field) as failed_field
    from profile_values
    inner join refused_values
        on
            profile_values.field = refused_values.field
            and profile_values.value_key = refused_values.value_key
    group by refused_values.index_key, profile_values.profile_key
)

select
    indices.index_key,
    profiles.profile_key,
    refused_profiles.failed_field
from indices
cross join profiles
left join refused_profiles
    on
        indices.index_key = refused_profiles.index_key
        and profiles.profile_key = refused_profiles.profile_key
