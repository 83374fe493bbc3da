-- One row per index and segment that has observations on or after the index's start.
with estimates as (
    select * from {{ ref('int_estimates') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
)

select
    estimates.index_key,
    estimates.segment,
    greatest(min(estimates.period_no), indices.start_period_no) as first_period_no,
    max(estimates.period_no) as last_period_no,
    max(estimates.base_period_no) as base_period_no,
    max(estimates.series_note) as series_note
from estimates
inner join indices on estimates.index_key = indices.index_key
group by estimates.index_key, estimates.segment, indices.start_period_no
having max(estimates.period_no) >= coalesce(indices.start_period_no, 0)
