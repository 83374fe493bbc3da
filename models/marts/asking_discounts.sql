-- One row per index with an `asking_discount` and calendar year in which it has asking prices.
with discounts as (
    select * from {{ ref('int_asking_discounts') }}
),

indices as (
    select * from {{ ref('int_indices_published') }}
)

select
    indices.index_id,
    cast(discounts.asking_year as integer) as year,
    discounts.discount,
    discounts.basis,
    discounts.pair_count as pairs,
    discounts.asking_count as asking_prices
from discounts
inner join indices on discounts.index_key = indices.index_key
order by indices.index_id, discounts.asking_year
