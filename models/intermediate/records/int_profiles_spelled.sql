-- One row per profile, with one spelling for each value.
{{ config(materialized='view') }}

with profiles as (
    select * from {{ ref('int_profiles') }}
),

spellings as (
    select * from {{ ref('int_spellings') }}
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
