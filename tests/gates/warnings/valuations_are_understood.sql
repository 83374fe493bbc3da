-- Rows of panel/ and appraisals/ that were left out or interpreted, and names that match nothing.
with valuations as (
    select * from {{ ref('int_valuations_screened') }}
),

indices as (
    select * from {{ ref('int_indices_built') }}
),

returns as (
    select * from {{ ref('int_panel_returns') }}
)

select
    file || ': ' || count(*) || ' row(s) are ' || exclusion || ' and left out, the first on line '
    || min(line) || ': ' || left(arg_min(exclusion_detail, line), 200) || '.' as message
from valuations
where exclusion in ('unreadable', 'incomplete', 'duplicate')
group by file, exclusion
union all
select
    file || ': ' || count(*) || ' yield(s) have no % sign and are read as percentages, the first '
    || 'on line ' || min(line) || ': ' || arg_min(yield_text, line) || '.' as message
from valuations
where exclusion is null and is_bare_percentage and net_initial_yield is not null
group by file
union all
select
    'Index ' || indices.index_id || ' leaves out ' || count(*) || ' return(s), the first in '
    || min(valuations.place) || ': ' || returns.shortfall || '.' as message
from returns
inner join indices on returns.index_key = indices.index_key
inner join valuations on returns.valuation_key = valuations.valuation_key
where returns.price is null
group by indices.index_id, returns.shortfall
union all
select
    min(place) || ': no panel index covers the city ' || city || ', which is not listed. Check its '
    || 'spelling, list it in reference/panel_points.csv, or define an index.' as message
from valuations
where
    input = 'panel' and exclusion is null and market is null
    and city not in (select returns.city from returns)
    and valuation_key in (
        select scoped.valuation_key from {{ ref('int_valuations_scoped') }} as scoped
        where scoped.detail = 'market is blank'
    )
group by city
union all
select distinct
    'Index ' || indices.index_id || ': where: no row in ' || indices.input || '/ has the '
    || filters.field || ' ' || filters.value_key || '. Check its spelling.' as message
from {{ ref('int_valuation_filters') }} as filters
inner join indices on filters.index_key = indices.index_key
where filters.is_users and filters.match_key is null and filters.value_key != ''
union all
select distinct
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
    'The panel''s category ' || category || ' has no notional building, so no figures per m². '
    || 'Give its area_sqm in reference/notional_buildings.csv.' as message
from returns
where area_sqm is null
