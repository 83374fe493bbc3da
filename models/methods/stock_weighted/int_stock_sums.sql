-- One row per index, cell and period that has records: their count, mean and spread.
with observations as not materialized (
    select
        index_key,
        stock_cell_key,
        period_no,
        price_per_sqft as x1
    from {{ ref('int_stock_observations') }}
),

sums as (
    {{ cross_products('observations', ['index_key', 'stock_cell_key', 'period_no'], [1]) }}
)

select
    index_key,
    stock_cell_key,
    period_no,
    record_count,
    means[1] as mean_price,
    comoments[1] as squared_deviations
from sums
