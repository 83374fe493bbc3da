-- One row per index, segment, period and factor: the parts of the change since the last value.
with hedonic as (
    select * from {{ ref('int_hedonic_estimated') }}
),

indices as (
    select * from {{ ref('int_indices_built') }}
),

-- A method may link a series' first value to a period before `start`, which isn't published.
first_values as (
    select
        index_key,
        segment,
        min(period_no) as period_no
    from {{ ref('int_series_spined') }}
    where index_value is not null
    group by index_key, segment
),

parts as (
    select
        index_key,
        segment,
        period_no,
        {{ each_item('factors') }} as factor,
        {{ each_item('log_changes') }} as log_change
    from hedonic
    {% for method in ['stock', 'panel'] %}
        union all
        select
            index_key,
            segment,
            period_no,
            factor,
            log_change
        from {{ ref('int_' ~ method ~ '_contributions') }}
    {% endfor %}
)

select
    indices.index_id,
    parts.segment,
    {{ period_label('parts.period_no', 'indices.period_months') }} as period,
    parts.factor,
    parts.log_change
from parts
inner join indices on parts.index_key = indices.index_key
inner join first_values
    on
        parts.index_key = first_values.index_key
        and parts.segment = first_values.segment
        and parts.period_no > first_values.period_no
order by
    indices.index_id, parts.segment != 'all', parts.segment, parts.period_no,
    parts.factor != 'price', parts.factor
