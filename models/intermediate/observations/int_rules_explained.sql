-- One row per index, rule and set of lacking numbers that occurs, in the audit's words.
with counts as (
    select
        index_key,
        rule,
        coalesce(lacking_bits, 0) as lacking_bits,
        sum(record_count) as record_count
    from {{ ref('int_observation_counts') }}
    group by index_key, rule, coalesce(lacking_bits, 0)
),

rules as (
    select * from {{ ref('property_indices', 'exclusion_rules') }}
),

variables as (
    select * from {{ ref('int_variables') }}
    where kind = 'number'
)

select
    counts.index_key,
    counts.rule,
    counts.lacking_bits,
    counts.record_count,
    -- A rule that the seed lacks must not pass for a used record.
    coalesce(rules.reason, counts.rule) as reason,
    nullif(concat_ws(' ', rules.detail, string_agg(
        variables.term, ', ' order by variables.position
    )), '') as detail
from counts
left join rules on counts.rule = rules.rule
left join variables
    on
        counts.index_key = variables.index_key
        and counts.rule = 'lacks_number'
        and counts.lacking_bits & (cast(1 as bigint) << variables.position) != 0
group by
    counts.index_key,
    counts.rule,
    counts.lacking_bits,
    counts.record_count,
    rules.reason,
    rules.detail
