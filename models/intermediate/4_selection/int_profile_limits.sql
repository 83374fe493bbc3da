-- One row per table of limits and profile that it has a row for. The row with most keys wins.
-- Where several have as many, a record must be within them all.
with limits as (
    select * from {{ source('loaded', 'limits') }}
),

limit_keys as (
    select
        limit_key,
        field,
        {{ fold('value') }} as value_key
    from {{ source('loaded', 'limit_keys') }}
),

profile_values as (
    select * from {{ ref('int_profile_values') }}
),

-- Where subtypes are mapped, a record that gives only its category is of the subtype of that name.
plain_subtypes as (
    select
        profiles.profile_key,
        {{ fold('profiles.category') }} as value_key
    from {{ ref('int_profiles_cleansed') }} as profiles
    where
        profiles.subtype is null
        and profiles.market_key in (
            select mapped.market_key from {{ ref('int_profiles_mapped') }} as mapped
            where mapped.has_subtypes
        )
),

in_scope as (
    select distinct
        variants.limits,
        selected.profile_key
    from {{ ref('int_profiles_selected') }} as selected
    inner join {{ source('loaded', 'variants') }} as variants
        on selected.index_key = variants.index_key
    where selected.failed_field is null and variants.limits is not null
),

wanted as (
    {{ with_match_keys('limit_keys') }}
),

key_fields as (
    select distinct
        limits.limits,
        limit_keys.field
    from limits
    inner join limit_keys on limits.limit_key = limit_keys.limit_key
),

-- Profiles that agree on a table's key columns get the same bounds, so one stands for them all.
keyed_values as (
    select
        in_scope.limits,
        profile_values.profile_key,
        profile_values.field,
        coalesce(plain_subtypes.value_key, profile_values.value_key) as value_key
    from in_scope
    inner join profile_values on in_scope.profile_key = profile_values.profile_key
    inner join key_fields
        on in_scope.limits = key_fields.limits and profile_values.field = key_fields.field
    left join plain_subtypes
        on in_scope.profile_key = plain_subtypes.profile_key and profile_values.field = 'subtype'
),

groups as (
    select
        in_scope.limits,
        in_scope.profile_key,
        {{ set_fingerprint(['keyed_values.field', 'keyed_values.value_key']) }} as group_key
    from in_scope
    left join keyed_values
        on in_scope.limits = keyed_values.limits and in_scope.profile_key = keyed_values.profile_key
    group by in_scope.limits, in_scope.profile_key
),

group_values as (
    select distinct
        groups.limits,
        groups.group_key,
        keyed_values.field,
        keyed_values.value_key
    from groups
    left join keyed_values
        on groups.limits = keyed_values.limits and groups.profile_key = keyed_values.profile_key
),

matches as (
    select
        group_values.group_key,
        limits.limit_key
    from group_values
    inner join wanted
        on group_values.field = wanted.field and group_values.value_key = wanted.match_key
    inner join limits on wanted.limit_key = limits.limit_key and group_values.limits = limits.limits
    group by group_values.group_key, limits.limit_key, limits.key_count
    having count(*) = limits.key_count
    union
    select
        group_values.group_key,
        limits.limit_key
    from group_values
    inner join limits on group_values.limits = limits.limits and limits.key_count = 0
),

best as (
    select
        matches.group_key,
        limits.*
    from matches
    inner join limits on matches.limit_key = limits.limit_key
    qualify
        limits.key_count
        = max(limits.key_count) over (partition by limits.limits, matches.group_key)
)

select
    groups.limits,
    {% for name in measures('best') %}
        max(best.min_{{ name }}) as min_{{ name }},
        min(best.max_{{ name }}) as max_{{ name }},
    {% endfor %}
    groups.profile_key
from groups
inner join best on groups.limits = best.limits and groups.group_key = best.group_key
group by groups.limits, groups.profile_key
