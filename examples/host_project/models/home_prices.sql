-- One row per quarter: the headline index, for the host's own models to build on.
select
    period,
    index_value
from {{ ref('property_indices', 'index_values') }}
where index_id = 'homes' and segment = 'all'
