-- One row per profile: records that are alike in every text column. The cleansing stages and an
-- index's `where` and `by` work on profiles, of which there are far fewer than records.
-- `property_id` and the coordinates are part of a profile only where a stage looks at them.
with records as not materialized (
    select * from {{ ref('int_records_checked') }}
),

profiles as (
    select
        min(record_key) as record_key,
        count(*) as record_count
    from records
    group by profile_key
)

select
    records.profile_key,
    profiles.record_count,
    {% for name in profile_columns() %}
        records.{{ name }},
    {% endfor %}
    records.arms_length,
    records.labels,
    records.property_id,
    records.latitude,
    records.longitude
from records
inner join profiles on records.record_key = profiles.record_key
