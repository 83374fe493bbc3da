-- One row per profile. All the case and spacing variants of a value become one spelling: the most
-- used, then one that isn't all capitals or all small letters.
with profiles as (
    select * from {{ ref('int_profiles') }}
),

written as (
    {% for name in profile_columns() %}
        select
            '{{ name }}' as field,
            {{ name }} as spelling,
            {{ tidy(name) }} as tidy_spelling,
            sum(record_count) as record_count
        from profiles
        where {{ name }} is not null
        group by {{ name }}
        {{ "union all" if not loop.last }}
    {% endfor %}
),

counted as (
    select
        *,
        sum(record_count) over (partition by field, tidy_spelling) as use_count
    from written
),

spellings as (
    select
        field,
        spelling,
        first_value(tidy_spelling) over (
            partition by field, {{ caseless('tidy_spelling') }}
            order by {{ best_spelling_first('tidy_spelling', 'use_count') }}
        ) as value
    from counted
)

select
    profiles.profile_key,
    profiles.record_count,
    {% for name in profile_columns() %}
        {{ name }}_spellings.value as {{ name }},
    {% endfor %}
    profiles.arms_length,
    profiles.labels,
    profiles.property_id,
    profiles.latitude,
    profiles.longitude
from profiles
{% for name in profile_columns() %}
    left join spellings as {{ name }}_spellings
        on
            {{ name }}_spellings.field = '{{ name }}'
            and profiles.{{ name }} = {{ name }}_spellings.spelling
{% endfor %}
