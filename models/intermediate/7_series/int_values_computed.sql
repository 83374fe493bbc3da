-- One row per series and period as this build computes it, before any freeze: with its interval,
-- and its seasonally adjusted and real values.
{% set normal_95 = 'cast(1.959963984540054 as double)' %}

with periods as (
    select * from {{ ref('int_values_carried') }}
),

indices as (
    select * from {{ ref('int_indices_published') }}
),

settings as (
    select * from {{ ref('stg_input__settings') }}
),

deseasonalised as (
    select * from {{ ref('int_values_deseasonalised') }}
),

deflators as (
    select * from {{ ref('stg_reference__deflators') }}
)

select
    indices.index_id,
    indices.period_months,
    {% for name in [
        'segment', 'base_period_no', 'period_no', 'index_value', 'level', 'standard_error',
        'observations', 'status', 'is_thin', 'is_suspended', 'direct_value'
    ] %}
        periods.{{ name }},
    {% endfor %}
    {{ segment_key('periods.segment') }} as segment_key,
    {{ period_label('periods.period_no', 'indices.period_months') }} as period,
    periods.index_value * exp(-{{ normal_95 }} * periods.standard_error) as ci_low,
    periods.index_value * exp({{ normal_95 }} * periods.standard_error) as ci_high,
    {{ is_provisional('periods.period_no', 'indices', 'settings.as_of') }} as is_provisional,
    deseasonalised.index_value_sa,
    periods.index_value * (in_base.deflator / in_period.deflator) as index_value_real,
    nullif(concat_ws(
        ' ',
        periods.note,
        deseasonalised.note,
        case
            when periods.index_value is null then null
            when in_base.deflator is null
                then 'No real value: ' || indices.deflator || ' doesn''t cover the base period.'
            when in_period.deflator is null
                then 'No real value: ' || indices.deflator || ' doesn''t cover the whole period.'
        end
    ), '') as note
from periods
cross join settings
inner join indices on periods.index_key = indices.index_key
left join deseasonalised
    on
        indices.index_key = deseasonalised.index_key
        and periods.segment = deseasonalised.segment
        and periods.period_no = deseasonalised.period_no
left join deflators as in_period
    on indices.index_id = in_period.index_id and periods.period_no = in_period.period_no
left join deflators as in_base
    on indices.index_id = in_base.index_id and periods.base_period_no = in_base.period_no
