-- One row per index and segment.
select
    index_id,
    segment,
    name,
    method,
    frequency,
    base_period,
    unit,
    region,
    city,
    community,
    category,
    note,
    family,
    is_synthetic,
    definition
from {{ ref('int_series_published') }}
order by index_id, segment != 'all', segment
