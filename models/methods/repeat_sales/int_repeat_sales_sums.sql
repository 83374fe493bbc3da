-- One row per repeat-sales index, segment, first period and second period.
-- A pair counts in a segment only if both its sales are in it.
with sales as (
    select * from {{ ref('int_repeat_sales_pairs') }}
    where ends_pair
),

segments as (
    select * from {{ ref('int_cell_series') }}
),

pairs as not materialized (
    select
        sales.index_key,
        segments.segment,
        sales.previous_period_no as first_period_no,
        sales.period_no as second_period_no,
        ln(sales.price / sales.previous_price) as x1,
        sales.previous_price as x2,
        sales.price as x3
    from sales
    inner join segments
        on sales.index_key = segments.index_key and sales.cell_key = segments.cell_key
    inner join segments as previous
        on
            sales.index_key = previous.index_key
            and sales.previous_cell_key = previous.cell_key
            and segments.segment = previous.segment
),

sums as (
    {{ cross_products(
        'pairs', ['index_key', 'segment', 'first_period_no', 'second_period_no'], [1, 2, 3]
    ) }}
)

select * from sums
