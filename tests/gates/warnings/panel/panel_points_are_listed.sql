-- An unknown point is used, but often a misspelling. A market with no list has no unknown points.
{{ config(enabled=is_enabled('panel')) }}

with points as (
    select * from {{ ref('stg_reference__panel_points') }}
)

select
    {{ about(subject='returns.city || returns.community || returns.category') }},
    min(valuations.place) || ': the point ' || returns.city || ', ' || returns.community || ', '
    || returns.category || ' is unknown, and counts as a point of its own. Check its spelling, or '
    || 'list it in reference/panel_points.csv.' as message
from {{ ref('int_panel_returns') }} as returns
inner join {{ ref('int_valuations_screened') }} as valuations
    on returns.valuation_key = valuations.valuation_key
where
    not returns.is_listed and exists (
        select 1 from points
        where
            points.market_key = returns.market
            or (returns.market is null and points.city = returns.city)
    )
group by returns.city, returns.community, returns.category
