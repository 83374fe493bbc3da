-- One row per index, cell and segment that the cell is part of.
-- A cell that lacks a value under `by` is only in the headline.
with cells as (
    select distinct
        index_key,
        cell_key
    from {{ ref('int_profile_cells') }}
),

cell_values as (
    select * from {{ ref('int_cell_values') }}
    where role = 'by'
)

{{ segments_of_cells('cells', 'cell_values') }}
