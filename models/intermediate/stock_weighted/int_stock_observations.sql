-- One row per stock-weighted index and record that the audit shows as used.
{{ config(materialized='view') }}

select
    judged.index_key,
    judged.record_key,
    cells.stock_cell_key,
    cells.region,
    cells.city,
    cells.category,
    judged.period_no,
    observations.x1 as price_per_sqft
from {{ ref('int_observations_judged') }} as judged
inner join {{ ref('int_stock_cells') }} as cells
    on judged.index_key = cells.index_key and judged.cell_key = cells.cell_key
inner join {{ ref('int_observations') }} as observations
    on
        cells.index_key = observations.index_key
        and cells.cell_key = observations.cell_key
        and judged.record_key = observations.record_key
where judged.rule is null
