-- One row per series and period, with its seasonally adjusted and real values.
with periods as (
    select * from {{ ref('int_series_dated') }}
),

indices as (
    select
        index_key,
        index_id,
        {{ definition_key('definition', 'deflator', 'varchar') }} as deflator_name
    from {{ ref('stg_definitions__indices') }}
),

deseasonalised as (
    select * from {{ ref('int_series_deseasonalised') }}
),

deflators as (
    select * from {{ loaded('deflators') }}
)

select
    {% for name in [
        'index_id', 'segment', 'base_period_no', 'period_months', 'period_no', 'period',
        'period_start', 'period_end', 'index_value', 'level', 'standard_error', 'ci_low', 'ci_high',
        'observations', 'status', 'is_thin', 'is_suspended', 'is_provisional', 'direct_value'
    ] %}
        periods.{{ name }},
    {% endfor %}
    deseasonalised.index_value_sa,
    periods.index_value * (in_base.deflator / in_period.deflator) as index_value_real,
    nullif(concat_ws(
        ' ',
        periods.note,
        deseasonalised.note,
        case
            when periods.index_value is null then null
            when in_base.deflator is null
                then
                    'No real value: ' || indices.deflator_name || ' doesn''t cover the base period.'
            when in_period.deflator is null
                then
                    'No real value: '
                    || indices.deflator_name
                    || ' doesn''t cover the whole period.'
        end
    ), '') as note
from periods
inner join indices on periods.index_id = indices.index_id
left join deseasonalised
    on
        indices.index_key = deseasonalised.index_key
        and periods.segment = deseasonalised.segment
        and periods.period_no = deseasonalised.period_no
left join deflators as in_period
    on periods.index_id = in_period.index_id and periods.period_no = in_period.period_no
left join deflators as in_base
    on periods.index_id = in_base.index_id and periods.base_period_no = in_base.period_no
