-- One row per release, index, segment and period. This build counts if it publishes.
{{ config(materialized='view') }}

select
    as_of,
    index_id,
    segment,
    period,
    index_value,
    status,
    is_provisional,
    {{ series_key('index_id', 'segment') }} as series_key
from {{ source('loaded', 'released_vintages') }}
union all
select
    settings.as_of,
    index_values.index_id,
    index_values.segment,
    index_values.period,
    index_values.index_value,
    index_values.status,
    index_values.is_provisional,
    index_values.series_key
from {{ ref('index_values') }} as index_values
cross join {{ source('loaded', 'settings') }} as settings
inner join {{ source('loaded', 'publication') }} as publication on publication.is_release
