-- One row per repeat-sales index, segment and period that has a sale, be it in no pair.
with cells as (
    select distinct
        index_key,
        cell_key,
        period_no
    from {{ ref('int_repeat_sales_pairs') }}
)

select distinct
    cells.index_key,
    segments.segment,
    segments.is_zone,
    cells.period_no
from cells
inner join {{ ref('int_cell_series') }} as segments
    on cells.index_key = segments.index_key and cells.cell_key = segments.cell_key
