-- One row per variant, profile and exclusion, so that gates and summaries needn't scan the rows.
select
    index_key,
    profile_key,
    exclusion,
    reason,
    detail,
    count(*) as record_count
from {{ ref('int_observations_audited') }}
group by index_key, profile_key, exclusion, reason, detail
