-- One row per index whose last period is only partly there, and so is provisional. A few stray
-- records after a period don't make it any less the last.
{{ config(materialized='ephemeral') }}

{% set recent = 12 %}
{% set stray_share = 0.05 %}
{% set by_chance = 0.01 %}

with periods as (
    select
        prices.index_key,
        prices.period_no,
        indices.period_months,
        sum(prices.record_count) as record_count,
        {{ period_end('prices.period_no', 'indices.period_months') }} as end_date,
        end_date - {{ period_start('prices.period_no', 'indices.period_months') }} + 1 as day_count,
        max(prices.last_date) as last_date,
        min(prices.least_day) = max(prices.greatest_day) as has_one_day
    from {{ ref('int_used_prices') }} as prices
    inner join {{ ref('int_indices_published') }} as indices on prices.index_key = indices.index_key
    group by prices.index_key, prices.period_no, indices.period_months
),

-- Dates that share their day give only a month, and cover it, unless they are just one day's sales.
covered as (
    select
        *,
        end_date - case
            when
                has_one_day and (
                    lag(has_one_day, 1, true) over series
                    or record_count >= lag(record_count) over series / 2
                )
                then last_day(last_date)
            else last_date
        end as idle_days
    from periods
    window series as (partition by index_key order by period_no)
),

-- A season that was as quiet a year ago, or closed as early, is as usual.
seasons as (
    select
        covered.*,
        year_before.record_count as season_count,
        year_before.idle_days as season_idle_days
    from covered
    left join covered as year_before
        on
            covered.index_key = year_before.index_key
            and covered.period_no - 12 // covered.period_months = year_before.period_no
),

compared as (
    select
        *,
        median(record_count) over earlier as median_count,
        least(median_count, season_count) as usual_count,
        greatest(median(idle_days) over earlier, season_idle_days) as usual_idle_days,
        coalesce(sum(record_count) over later, 0) as later_count
    from seasons
    window
        series as (partition by index_key order by period_no),
        earlier as (series rows between {{ recent }} preceding and 1 preceding),
        later as (series rows between 1 following and unbounded following)
),

judged as (
    select
        index_key,
        period_no,
        case
            when
                idle_days - usual_idle_days > greatest(7, day_count / 13)
                -- The last of a few records may well fall early.
                and power((day_count - idle_days) / (day_count - usual_idle_days), record_count)
                < {{ by_chance }}
                then 'Its records cover only part of it.'
            when record_count < usual_count / 2 then 'It has under half the usual records.'
        end as note
    from compared
    where later_count < {{ stray_share }} * greatest(median_count, record_count)
)

select * from judged
where note is not null
