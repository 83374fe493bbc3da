-- The totals are worked out again here, from the published estimates and the cells' mean prices.
with indices as (
    select * from {{ ref('stg_definitions__indices') }}
    where method in ('hedonic', 'stock_weighted', 'panel')
),

valued as (
    select * from {{ ref('int_series_spined') }}
    where index_value is not null
),

period_sums as (
    select
        cells.index_key,
        segments.segment,
        cells.period_no,
        sum(cells.record_count) as record_count,
        sum(cells.record_count * cells.means[1]) as log_price_sum
    from {{ ref('int_hedonic_cells') }} as cells
    inner join {{ ref('int_cell_segments') }} as segments
        on cells.index_key = segments.index_key and cells.cell_key = segments.cell_key
    group by cells.index_key, segments.segment, cells.period_no
),

mean_prices as (
    select
        estimates.index_key,
        estimates.segment,
        estimates.period_no,
        sum(period_sums.log_price_sum) / sum(period_sums.record_count) as log_price
    from {{ ref('int_hedonic_estimated') }} as estimates
    inner join period_sums
        on
            estimates.index_key = period_sums.index_key
            and estimates.segment = period_sums.segment
            and coalesce(estimates.pooled_from_no, estimates.period_no) <= period_sums.period_no
            and estimates.period_no >= period_sums.period_no
    group by estimates.index_key, estimates.segment, estimates.period_no
),

changes as (
    select
        indices.index_id,
        indices.method,
        valued.segment,
        {{ period_label('valued.period_no', 'indices.period_months') }} as period,
        ln(valued.index_value / lag(valued.index_value) over series) as index_change,
        mean_prices.log_price - lag(mean_prices.log_price) over series as mean_change
    from valued
    inner join indices on valued.index_key = indices.index_key
    left join mean_prices
        on
            valued.index_key = mean_prices.index_key
            and valued.segment = mean_prices.segment
            and valued.period_no = mean_prices.period_no
    window series as (partition by valued.index_key, valued.segment order by valued.period_no)
),

parts as (
    select
        index_id,
        segment,
        period,
        sum(log_change) as total,
        sum(case when factor = 'price' then log_change end) as price
    from {{ ref('index_contributions') }}
    group by index_id, segment, period
)

select
    'Index ' || changes.index_id || ', segment ' || changes.segment || ': the contributions of '
    || changes.period || ' do not add up. This is a fault in property_indices: please report it.'
        as message
from changes
left join parts
    on
        changes.index_id = parts.index_id
        and changes.segment = parts.segment
        and changes.period = parts.period
where
    changes.index_change is not null
    and not coalesce(
        abs(parts.total - coalesce(changes.mean_change, changes.index_change)) < 1e-8
        and (changes.method != 'hedonic' or abs(parts.price - changes.index_change) < 1e-8),
        false
    )
