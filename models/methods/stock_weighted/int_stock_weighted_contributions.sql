-- One row per index, segment, linked period and cell that is priced at both ends of the link.
-- With L the logarithmic mean, ln(A / B) = (A - B) / L(A, B), and A - B is a sum over the cells.
{{ config(materialized='view') }}

with terms as (
    select * from {{ ref('int_stock_link_terms') }}
    where value_before is not null
),

links as (
    select
        *,
        case
            when abs(common_value / common_value_before - 1) < 1e-5
                then (common_value + common_value_before) / 2
            else (common_value - common_value_before) / ln(common_value / common_value_before)
        end as logarithmic_mean
    from {{ ref('int_stock_links_valued') }}
)

select
    terms.index_key,
    terms.segment,
    terms.period_no,
    'city=' || terms.city || '|category=' || terms.category as factor,
    (terms.market_value - terms.value_before) / links.logarithmic_mean as log_change
from terms
inner join links
    on
        terms.index_key = links.index_key
        and terms.segment = links.segment
        and terms.period_no = links.period_no
