-- Returns that were left out, and cities and categories that the reference tables lack.
{{ config(enabled=is_enabled('panel')) }}

with valuations as (
    select * from {{ ref('int_valuations_screened') }}
),

indices as (
    select * from {{ ref('int_indices_published') }}
),

returns as (
    select * from {{ ref('int_panel_returns') }}
)

select
    {{ about(kind="'left_out'", index_id='indices.index_id', subject='returns.exclusion_detail') }},
    'Index ' || indices.index_id || ' leaves out ' || count(*) || ' return(s), the first in '
    || min(valuations.place) || ': ' || returns.exclusion_detail || '.' as message
from returns
inner join indices on returns.index_key = indices.index_key
inner join valuations on returns.valuation_key = valuations.valuation_key
where returns.price is null
group by indices.index_id, returns.exclusion_detail
union all
select
    {{ about(kind="'city'", subject='city') }},
    min(place) || ': no panel index covers the city ' || city || ', which is not listed. Check its '
    || 'spelling, list it in reference/panel_points.csv, or define an index.' as message
from valuations
where
    input = 'panel' and exclusion is null and market is null
    and city not in (select returns.city from returns)
    and valuation_key in (
        select selected.valuation_key from {{ ref('int_valuations_selected') }} as selected
        where selected.exclusion_detail = 'market is blank'
    )
group by city
union all
select distinct
    {{ about(kind="'weights'", index_id='indices.index_id') }},
    'Index ' || indices.index_id || ' weights its cities equally, since ' || weights.file
    || ' names none of them.' as message
from indices
cross join {{ ref('stg_reference__city_weights') }} as weights
where
    indices.index_key in (
        select returns.index_key from returns
        group by returns.index_key
        having count(returns.listed_weight) = 0 and count(distinct returns.city) > 1
    )
union all
select distinct
    {{ about(kind="'category'", subject='category') }},
    'The panel''s category ' || category || ' has no notional building, so no figures per m². '
    || 'Give its area_sqm in reference/notional_buildings.csv.' as message
from returns
where area_sqm is null
