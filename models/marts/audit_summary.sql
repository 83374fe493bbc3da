-- One row per index, reason and detail: the path from rows read to rows used.
with indices as (
    select * from {{ ref('int_indices_built') }}
    where input = 'records'
),

record_counts as (
    select * from {{ ref('int_record_counts') }}
),

scoped as (
    select * from {{ ref('int_profiles_scoped') }}
    where failed_field is not null
),

rules as (
    select * from {{ ref('int_rules_explained') }}
),

counts as (
    select
        indices.index_key,
        record_counts.exclusion as reason,
        cast(null as varchar) as detail,
        record_counts.record_count
    from indices
    inner join record_counts on record_counts.exclusion is not null
    union all
    select
        scoped.index_key,
        'out_of_scope' as reason,
        'by its ' || scoped.failed_field as detail,
        record_counts.record_count
    from scoped
    inner join record_counts on scoped.profile_key = record_counts.profile_key
    where record_counts.exclusion is null
    union all
    select
        index_key,
        reason,
        detail,
        record_count
    from rules
)

select
    indices.index_id,
    counts.reason,
    counts.detail,
    cast(sum(counts.record_count) as bigint) as record_count
from counts
inner join indices on counts.index_key = indices.index_key
group by indices.index_id, counts.reason, counts.detail
order by indices.index_id, counts.reason, counts.detail
