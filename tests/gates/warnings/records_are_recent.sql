-- A feed that has stopped leaves every figure as it was, and nothing else would tell. A register
-- may be three months behind. A market with few deals waits longer for its next, and dates that
-- share their day may stand for a whole period.
with indices as (
    select * from {{ ref('int_indices_published') }}
),

periods as (
    select
        index_key,
        period_no,
        max(last_date) as last_date,
        sum(record_count) as record_count,
        min(least_day) = max(greatest_day) as has_one_day
    from {{ ref('int_used_prices') }}
    group by index_key, period_no
),

newest as (
    select
        indices.index_id,
        max(periods.last_date) as last_date,
        {{ period_label('max(periods.period_no)', 'indices.period_months') }} as period,
        coalesce(
            indices.stale_days,
            90 + 31 * coalesce(indices.collection_window, 0)
            + 31 * indices.period_months * greatest(
                cast(bool_and(periods.has_one_day) as integer), 5 / median(periods.record_count)
            )
        ) as most_days
    from periods
    inner join indices on periods.index_key = indices.index_key
    group by indices.index_id, indices.period_months, indices.stale_days, indices.collection_window
)

select
    {{ about(index_id='newest.index_id', period='newest.period') }},
    'Index ' || newest.index_id || ': its newest record is of ' || newest.last_date || ', '
    || (settings.as_of - newest.last_date) || ' days before ' || settings.as_of
    || '. Check that the input is still being updated, or set stale_days.' as message
from newest
cross join {{ source('loaded', 'settings') }} as settings
where
    settings.as_of - newest.last_date > newest.most_days
    -- A first look at years long past is no stopped feed.
    and (settings.is_routine or settings.as_of - newest.last_date < 2 * 365)
