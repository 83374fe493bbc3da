-- One row per index. The window of a revision policy ends at the index's latest period, released
-- or new, so that a quiet segment freezes with the rest.
{{ config(materialized='ephemeral') }}

with both_builds as (
    select
        released.index_id,
        {{ period_no('released.period_start', 'indices.period_months') }} as period_no
    from {{ source('loaded', 'released_values') }} as released
    inner join {{ source('loaded', 'released_indices') }} as indices
        on released.index_id = indices.index_id and released.as_of = indices.as_of
    where coalesce(indices.has_same_frequency, true)
    union all
    select
        indices.index_id,
        estimates.period_no
    from {{ ref('int_estimates_by_methods') }} as estimates
    inner join {{ ref('int_indices_published') }} as indices
        on estimates.index_key = indices.index_key
)

select
    index_id,
    max(period_no) as period_no
from both_builds
group by index_id
