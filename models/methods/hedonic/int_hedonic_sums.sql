-- One row per hedonic index, cell and period: all that its regressions need to know of the rows.
-- The dummies of a cell's rows are the same, so only the numbers need cross-products.
with variants as (
    select * from {{ ref('stg_definitions__variants') }}
    where method = 'hedonic'
),

observations as not materialized (
    select * from {{ ref('int_observations') }}
    where exclusion is null and index_key in (select variants.index_key from variants)
),

-- The ref puts the gate on the regressions' size before this work.
-- depends_on: {{ ref('int_hedonic_variables') }}
sums as (
    {{ cross_products('observations', ['index_key', 'cell_key', 'period_no'], slots('variable')) }}
)

select * from sums
