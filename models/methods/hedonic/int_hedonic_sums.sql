-- One row per hedonic index, cell and period: all that its regressions need to know of the rows.
-- The dummies of a cell's rows are the same, so only the numbers need cross-products.
with observations as not materialized (
    select * from {{ ref('int_hedonic_observations') }}
),

sums as (
    {{ hedonic_sums('observations') }}
)

select * from sums
