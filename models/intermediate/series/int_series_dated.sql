-- One row per series and period, in the form that is published.
{% set normal_95 = 'cast(1.959963984540054 as double)' %}

with periods as (
    select * from {{ ref('int_series_carried') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

settings as (
    select * from {{ ref('stg_input__settings') }}
),

dated as (
    select
        periods.*,
        indices.index_id,
        indices.period_months,
        indices.collection_window,
        {{ period_start('periods.period_no', 'indices.period_months') }} as period_start,
        {{ period_end('periods.period_no', 'indices.period_months') }} as period_end
    from periods
    inner join indices on periods.index_key = indices.index_key
)

select
    dated.index_id,
    dated.segment,
    dated.base_period_no,
    dated.period_months,
    dated.period_no,
    {{ period_label('dated.period_no', 'dated.period_months') }} as period,
    dated.period_start,
    dated.period_end,
    dated.index_value,
    dated.level,
    dated.standard_error,
    dated.index_value * exp(-{{ normal_95 }} * dated.standard_error) as ci_low,
    dated.index_value * exp({{ normal_95 }} * dated.standard_error) as ci_high,
    dated.observations,
    dated.status,
    dated.is_thin,
    dated.is_suspended,
    -- On its last day, a period is still taking records.
    settings.as_of <= coalesce(
        {{ collection_deadline('dated.period_end', 'dated.collection_window') }}, dated.period_end
    ) as is_provisional,
    dated.note,
    dated.direct_value
from dated
cross join settings
