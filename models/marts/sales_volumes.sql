-- One row per index of records, segment and period, from its first deal to its last.
{% set keys = ['series_no', 'period_no'] %}
{% set listed = keys | join(', ') %}
{% set total = 'cast(sum(' ~ exact_money('value') ~ ') as double)' %}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

segments as (
    select
        segments.*,
        cast(dense_rank() over (order by segments.index_key, segments.segment) as integer)
            as series_no
    from {{ ref('int_cell_segments') }} as segments
    inner join indices on segments.index_key = indices.index_key
),

deals as not materialized (
    select
        segments.series_no,
        sales.period_no,
        sales.price as value
    from {{ ref('int_sales_counted') }} as sales
    inner join segments
        on sales.index_key = segments.index_key and sales.cell_key = segments.cell_key
),

busy as materialized (
    select
        {{ listed }},
        count(*) as sales,
        {{ total }} as sales_value
    from deals
    group by {{ listed }}
    having count(*) > 100
),

busy_deals as not materialized (
    select deals.*
    from deals
    inner join busy on deals.series_no = busy.series_no and deals.period_no = busy.period_no
),

middles as (
    {{ order_statistics('busy_deals', keys, middle_ranks()) }}
),

-- A few deals would each have a bucket of their own there, so they are simply sorted.
ranked as (
    select
        deals.*,
        row_number() over (
            partition by deals.series_no, deals.period_no order by deals.value
        ) as deal_no,
        count(*) over (
            partition by deals.series_no, deals.period_no order by deals.value
            rows between unbounded preceding and unbounded following
        ) as sales
    from deals
    left join busy on deals.series_no = busy.series_no and deals.period_no = busy.period_no
    where busy.series_no is null
),

totals as materialized (
    select
        busy.*,
        middles.below_middle,
        middles.above_middle
    from busy
    inner join middles on busy.series_no = middles.series_no and busy.period_no = middles.period_no
    union all
    select
        {{ listed }},
        sales,
        {{ total }} as sales_value,
        min(case when 2 * deal_no >= sales then value end) as below_middle,
        max(case when 2 * deal_no <= sales + 2 then value end) as above_middle
    from ranked
    group by {{ listed }}, sales
),

periods as (
    select
        series_no,
        {{ integers_between('min(period_no)', 'max(period_no)') }} as period_no
    from totals
    group by series_no
),

series as (
    select distinct
        series_no,
        index_key,
        segment,
        {{ segment_key('segment') }} as segment_key
    from segments
)

select
    indices.index_id,
    coalesce(published.segment, series.segment) as segment,
    {{ period_label('periods.period_no', 'indices.period_months') }} as period,
    coalesce(totals.sales, 0) as sales,
    coalesce(totals.sales_value, 0) as sales_value,
    totals.sales_value / totals.sales as mean_price,
    (totals.below_middle + totals.above_middle) / 2 as median_price,
    {{ series_key_from('indices.index_id', 'series.segment_key') }} as series_key
from periods
inner join series on periods.series_no = series.series_no
inner join indices on series.index_key = indices.index_key
left join {{ ref('int_series_published') }} as published
    on indices.index_id = published.index_id and series.segment_key = published.segment_key
left join totals on periods.series_no = totals.series_no and periods.period_no = totals.period_no
order by indices.index_id, series.segment != 'all', series.segment, periods.period_no
