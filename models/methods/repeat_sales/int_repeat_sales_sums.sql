-- One row per repeat-sales index, segment, first period, second period and cluster (0 for none).
with pairs as not materialized (
    select * from {{ ref('int_repeat_sales_series_pairs') }}
),

sums as (
    {{ cross_products(
        'pairs', ['index_key', 'segment', 'first_period_no', 'second_period_no', 'cluster_key'], [1, 2, 3]
    ) }}
)

select * from sums
