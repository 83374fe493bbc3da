-- One row per index, segment and year, from the published values.
with years as (
    select
        index_id,
        segment,
        cast(year(period_start) as integer) as year,
        case
            when count(index_value) = 12 // period_months then {{ ordered_mean('index_value') }}
        end as index_value,
        bool_or(is_provisional) as is_provisional
    from {{ ref('int_values_published') }}
    group by index_id, segment, period_months, year
)

select
    index_id,
    segment,
    year,
    index_value,
    100 * (index_value / lag(index_value) over (partition by index_id, segment order by year) - 1)
        as change_pct,
    is_provisional,
    {{ series_key('index_id', 'segment') }} as series_key
from years
order by index_id, segment != 'all', segment, year
