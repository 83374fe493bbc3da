-- One row per index and record whose price per sq ft is over `extreme_ratio` times above or below
-- the median of its cell's window. Unlike a percentile, that works from three records up, and it
-- looks at no later period. With two middle values, a price must be that far from both.
{% set keys = ['index_key', 'stock_cell_key', 'period_no'] %}

with indices as (
    select
        index_key,
        {{ definition_key('definition', 'window', 'integer') }} as window_periods,
        {{ definition_key('definition', 'extreme_ratio', 'double') }} as extreme_ratio
    from {{ ref('stg_definitions__indices') }}
    where method = 'stock_weighted'
),

cells as (
    select
        cells.*,
        indices.window_periods,
        indices.extreme_ratio
    from {{ ref('int_stock_cells') }} as cells
    inner join indices on cells.index_key = indices.index_key
    where cells.rule is null and indices.extreme_ratio is not null
),

observations as not materialized (
    select
        observations.index_key,
        observations.record_key,
        cells.stock_cell_key,
        observations.period_no,
        observations.x1 as value,
        cells.window_periods,
        cells.extreme_ratio
    from {{ ref('int_observations_trimmed') }} as observations
    inner join cells
        on observations.index_key = cells.index_key and observations.cell_key = cells.cell_key
    where observations.rule is null
),

pooled as not materialized (
    select
        observations.index_key,
        observations.stock_cell_key,
        observations.value,
        {{ integers_between(
            'observations.period_no', 'observations.period_no + observations.window_periods - 1'
        ) }} as period_no
    from observations
),

medians as (
    {{ order_statistics('pooled', keys, {
        'low_median': 'floor((row_count + 1) / 2)', 'high_median': 'ceil((row_count + 1) / 2)'
    }) }}
)

select
    observations.index_key,
    observations.record_key,
    'extreme_price' as rule
from observations
inner join medians
    on
        observations.index_key = medians.index_key
        and observations.stock_cell_key = medians.stock_cell_key
        and observations.period_no = medians.period_no
where
    observations.value > medians.high_median * observations.extreme_ratio
    or observations.value < medians.low_median / observations.extreme_ratio
