-- One row per index, segment and period with a value: ΣP·S, the two sums over the cells that are
-- priced in the linked period too, and why the divisor must be reset.
with terms as (
    select * from {{ ref('int_stock_link_terms') }}
),

sums as (
    select
        index_key,
        segment,
        period_no,
        link_period_no,
        count(*) as cell_count,
        count(value_before) as common_count,
        lag(count(*)) over (partition by index_key, segment order by period_no) as count_before,
        bool_or(stock_sqft != stock_sqft_before) as has_new_stock,
        sum(stock_sqft order by city, category) as stock_sqft,
        sum(market_value order by city, category) as market_value,
        sum(case when value_before is not null then market_value end order by city, category)
            as common_value,
        sum(value_before order by city, category) as common_value_before
    from terms
    group by index_key, segment, period_no, link_period_no
)

select
    index_key,
    segment,
    period_no,
    link_period_no,
    cell_count,
    stock_sqft,
    market_value,
    common_value,
    common_value_before,
    nullif(concat_ws(
        ', ',
        case when has_new_stock then 'stock updated' end,
        case when link_period_no is not null and common_count < cell_count then 'cell entered' end,
        case when common_count < count_before then 'cell left' end
    ), '') as reset_reason
from sums
