-- One row per observation, with the `rule` that left it out, be it the method's own.
{{ config(materialized='view') }}

with observations as (
    select * from {{ ref('int_observations_trimmed') }}
),

refused_cells as (
    select * from {{ ref('int_stock_cells_refused') }}
),

extremes as (
    select * from {{ ref('int_stock_extremes') }}
),

unpaired as (
    select * from {{ ref('int_sales_unpaired') }}
)

select
    observations.index_key,
    observations.record_key,
    observations.profile_key,
    observations.cell_key,
    observations.period_no,
    observations.price,
    observations.lacking_bits,
    coalesce(observations.rule, refused_cells.rule, extremes.rule, unpaired.rule) as rule
from observations
left join refused_cells
    on
        observations.index_key = refused_cells.index_key
        and observations.cell_key = refused_cells.cell_key
left join extremes
    on observations.index_key = extremes.index_key and observations.record_key = extremes.record_key
left join unpaired
    on observations.index_key = unpaired.index_key and observations.record_key = unpaired.record_key
