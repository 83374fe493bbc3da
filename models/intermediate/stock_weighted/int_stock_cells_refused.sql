-- One row per stock-weighted index and cell that no stock can weight, for the audit.
{{ config(materialized='view') }}

select
    index_key,
    cell_key,
    rule
from {{ ref('int_stock_cells') }}
where rule is not null
