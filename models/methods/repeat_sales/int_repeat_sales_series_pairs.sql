-- One row per repeat-sales index, segment and pair that counts in it: both its sales must be in it.
{{ config(materialized='view') }}

with segments as (
    select * from {{ ref('int_cell_series') }}
)

select
    sales.index_key,
    segments.segment,
    sales.previous_period_no as first_period_no,
    sales.period_no as second_period_no,
    sales.cluster_key,
    ln(sales.price / sales.previous_price) as x1,
    sales.previous_price as x2,
    sales.price as x3
from {{ ref('int_repeat_sales_pairs') }} as sales
inner join segments
    on sales.index_key = segments.index_key and sales.cell_key = segments.cell_key
inner join segments as previous
    on
        sales.index_key = previous.index_key
        and sales.previous_cell_key = previous.cell_key
        and segments.segment = previous.segment
where sales.ends_pair
