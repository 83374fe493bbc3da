-- Identities of every series. None can fail on account of the input.
with index_values as (
    select
        index_values.*,
        series.base_period,
        lag(index_values.period_end) over (
            partition by index_values.index_id, index_values.segment
            order by index_values.period_start
        ) as end_before
    from {{ ref('index_values') }} as index_values
    left join {{ ref('index_series') }} as series
        on index_values.index_id = series.index_id and index_values.segment = series.segment
),

checked as (
    select
        *,
        case
            when period_start != end_before + 1 then 'follows a gap, or stands twice'
            when (index_value is null) != (status = 'suppressed') then 'has the status ' || status
            when index_value is null and note is null then 'is suppressed with no note'
            when not (isfinite(index_value) and index_value > 0) then 'is ' || index_value
            when index_value is not null and base_period is null then 'has no base'
            when period = base_period and abs(index_value - 100) > 1e-9
                then 'is the base, but ' || index_value
            when not (isfinite(standard_error) and standard_error >= 0)
                then 'has the standard error ' || standard_error
        end as fault
    from index_values
)

select
    'Index ' || index_id || ', segment ' || segment || ': ' || period || ' ' || fault
    || '. This is a fault in property_indices: please report it.' as message
from checked
where fault is not null
union all
select
    'Index ' || index_id || ', segment ' || segment || ': the mean of its base is '
    || avg(index_value) filter (where is_in_base)
    || '. This is a fault in property_indices: please report it.' as message
from {{ ref('int_values_published') }}
group by index_id, segment
having
    not bool_or(is_frozen)
    and abs(avg(index_value) filter (where is_in_base) - 100) > 1e-9
