-- One row per stock-weighted index, segment and cell of it that has records, with the first and
-- last period of the segment's records.
{{ config(materialized='view') }}

with cells as (
    select * from {{ ref('int_stock_cells') }}
),

segments as (
    select * from {{ ref('int_cell_segments') }}
),

cell_periods as (
    select * from {{ ref('int_stock_sums') }}
)

select
    cells.index_key,
    segments.segment,
    cells.stock_cell_key,
    min(min(cell_periods.period_no)) over series as first_period_no,
    max(max(cell_periods.period_no)) over series as last_period_no
from cells
inner join segments on cells.index_key = segments.index_key and cells.cell_key = segments.cell_key
inner join cell_periods
    on
        cells.index_key = cell_periods.index_key
        and cells.stock_cell_key = cell_periods.stock_cell_key
group by cells.index_key, segments.segment, cells.stock_cell_key
window series as (partition by cells.index_key, segments.segment)
