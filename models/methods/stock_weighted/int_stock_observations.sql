-- One row per stock-weighted index and record that it uses.
{{ config(materialized='view') }}

select
    observations.index_key,
    observations.record_key,
    cells.stock_cell_key,
    cells.region,
    cells.city,
    cells.category,
    observations.period_no,
    observations.x1 as price_per_sqft
from {{ ref('int_observations') }} as observations
inner join {{ ref('int_stock_cells') }} as cells
    on observations.index_key = cells.index_key and observations.cell_key = cells.cell_key
where
    observations.exclusion is null and not exists (
        select 1 from {{ ref('int_stock_weighted_exclusions') }} as excluded
        where
            excluded.index_key = observations.index_key
            and excluded.record_key = observations.record_key
    )
