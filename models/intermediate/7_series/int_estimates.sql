-- One row per variant, segment and period that has observations: the method's, or the aggregate.
-- A zone has every period.
{{ config(materialized='view') }}

{% set shared = [
    'index_key', 'segment', 'base_period_no', 'period_no', 'observations', 'index_value', 'status',
    'is_thin', 'note'
] | join(', ') %}

select
    {{ shared }},
    series_note,
    level,
    cast(null as double) as imputed_share
from {{ ref('int_estimates_by_methods') }}
where
    period_no is not null
    and index_key in (
        select variants.index_key from {{ source('loaded', 'variants') }} as variants
        where not variants.is_aggregated
    )
union all
select
    {{ shared }},
    series_note,
    level,
    null as imputed_share
from {{ ref('int_values_modelled') }}
where is_zone
union all
select
    {{ shared }},
    null as series_note,
    null as level,
    imputed_share
from {{ ref('int_aggregates') }}
