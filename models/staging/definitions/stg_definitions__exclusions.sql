-- One row per exclusion of an observation, shared or a method's own, in the audit's words.
select
    rule as exclusion,
    reason,
    detail
from {{ ref('property_indices', 'exclusion_rules') }}
union all
select * from {{ loaded('method_exclusions') }}
