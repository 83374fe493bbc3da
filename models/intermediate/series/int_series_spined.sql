-- One row per series and period from its first to its last, with suspensions applied.
-- A period with no observations is thin. Twins, which are never published, go no further.
with series as (
    select * from {{ ref('int_series') }}
),

estimates as (
    select * from {{ ref('int_estimates') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
    where twin_role is null
),

suspensions as (
    select * from {{ ref('stg_reference__suspensions') }}
),

spine as (
    select
        series.index_key,
        indices.index_id,
        series.segment,
        {{ segment_key('series.segment') }} as segment_key,
        series.base_period_no,
        {{ integers_between('series.first_period_no', 'series.last_period_no') }} as period_no
    from series
    inner join indices on series.index_key = indices.index_key
),

suspended as (
    select
        spine.index_key,
        spine.segment,
        spine.period_no,
        'Suspended' || coalesce(': ' || rtrim(min(suspensions.reason), '.'), '') || '.' as note
    from spine
    inner join suspensions
        on
            spine.index_id = suspensions.index_id
            and spine.segment_key = coalesce(suspensions.segment_key, spine.segment_key)
            and spine.period_no >= suspensions.first_period_no
            and spine.period_no <= coalesce(suspensions.last_period_no, spine.period_no)
    group by spine.index_key, spine.segment, spine.period_no
)

select
    spine.index_key,
    spine.segment,
    spine.base_period_no,
    spine.period_no,
    coalesce(estimates.observations, 0) as observations,
    {% for name in ['index_value', 'level', 'standard_error'] %}
        case when suspended.note is null then estimates.{{ name }} end as {{ name }},
    {% endfor %}
    coalesce(case when suspended.note is null then estimates.status end, 'suppressed') as status,
    coalesce(estimates.is_thin, true) as is_thin,
    suspended.note is not null as is_suspended,
    coalesce(suspended.note, case
        when estimates.period_no is null then 'Thin: no observations.' else estimates.note
    end) as note
from spine
left join estimates
    on
        spine.index_key = estimates.index_key
        and spine.segment = estimates.segment
        and spine.period_no = estimates.period_no
left join suspended
    on
        spine.index_key = suspended.index_key
        and spine.segment = suspended.segment
        and spine.period_no = suspended.period_no
