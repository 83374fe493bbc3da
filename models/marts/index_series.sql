-- One row per index and segment.
select
    index_id,
    segment,
    name,
    label,
    is_zone,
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
    definition,
    {{ series_key_from('index_id', 'segment_key') }} as series_key
from {{ ref('int_series_published') }}
order by index_id, segment != 'all', segment
