-- One row per benchmark and period of its series that it covers, with the mean gap of their logs.
{{ config(materialized='ephemeral') }}

with paired as (
    select
        published.index_id,
        published.segment,
        benchmarks.name,
        published.period,
        published.period_no,
        published.period_months,
        published.index_value,
        benchmarks.value,
        ln(published.index_value / benchmarks.value) as gap
    from {{ source('loaded', 'benchmarks') }} as benchmarks
    inner join {{ ref('int_values_published') }} as published
        on
            benchmarks.index_id = published.index_id
            and {{ segment_key('benchmarks.segment') }} = published.segment_key
            and benchmarks.period_no = published.period_no
)

select
    *,
    cast(sum(cast(gap as decimal(28, 18))) over series as double)
    / nullif(count(gap) over series, 0) as mean_gap
from paired
window series as (partition by index_id, segment, name)
