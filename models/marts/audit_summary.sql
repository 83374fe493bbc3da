-- One row per index, reason and detail: the path from rows read to rows used.
with indices as (
    select * from {{ ref('int_indices_built') }}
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
    where indices.input = 'records'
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
    union all
    select
        judged.index_key,
        judged.reason,
        -- The details of a row's own faults are too many to list.
        case when valuations.exclusion is null then judged.detail end as detail,
        1 as record_count
    from {{ ref('int_valuations_judged') }} as judged
    inner join {{ ref('int_valuations_screened') }} as valuations
        on judged.valuation_key = valuations.valuation_key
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
