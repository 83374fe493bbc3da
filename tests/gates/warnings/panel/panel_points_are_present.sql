-- A listed point is due in every period in which its market has returns; any other, from its first.
{{ config(enabled=is_enabled('panel')) }}

with finest as (
    select min(period_months) as period_months from {{ ref('int_indices_published') }}
    where method = 'panel'
),

sent as (
    select distinct
        coalesce(valuations.market, '') as market,
        valuations.city,
        valuations.community,
        valuations.category,
        {{ period_label(
            period_no('valuations.last_date', 'finest.period_months'), 'finest.period_months'
        ) }}
            as period
    from {{ ref('int_valuations_screened') }} as valuations
    cross join finest
    where valuations.input = 'panel' and valuations.exclusion is null
),

periods as (
    select distinct
        market,
        period
    from sent
),

candidates as (
    select * from sent
    union all
    select
        coalesce(market_key, '') as market,
        city,
        community,
        category,
        '' as period
    from {{ ref('stg_reference__panel_points') }}
),

due as (
    select
        market,
        min(city || ', ' || community || ', ' || category) as point,
        min(period) as first_period
    from candidates
    group by market, {{ caseless('city') }}, {{ caseless('community') }}, {{ caseless('category') }}
)

select
    {{ about(period='max(periods.period)', subject='due.point') }},
    'The panel''s point ' || due.point || ' is missing in ' || count(*)
    || ' period(s), most lately ' || max(periods.period) || '.' as message
from due
inner join periods on due.market = periods.market and due.first_period <= periods.period
where
    not exists (
        select 1 from sent
        where
            sent.period = periods.period
            and {{ caseless("sent.city || ', ' || sent.community || ', ' || sent.category") }}
            = {{ caseless('due.point') }}
    )
group by due.market, due.point
