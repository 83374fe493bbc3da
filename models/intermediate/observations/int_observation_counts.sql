-- One row per index, profile and rule, so that gates and summaries needn't scan the observations.
select
    index_key,
    profile_key,
    rule,
    lacking_bits,
    count(*) as record_count
from {{ ref('int_observations_judged') }}
group by index_key, profile_key, rule, lacking_bits
