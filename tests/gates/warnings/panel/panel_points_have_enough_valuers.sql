{{ config(enabled=is_enabled('panel')) }}

with thin as (
    select
        returns.*,
        indices.index_id,
        {{ period_label('returns.period_no', 'indices.period_months') }} as period
    from {{ ref('int_panel_returns') }} as returns
    inner join {{ source('loaded', 'indices') }} as indices
        on returns.index_key = indices.index_key
    where returns.price is not null and returns.valuer_count < returns.min_observations
)

select
    {{ about(index_id='index_id', period='max(period)', subject='city || community || category') }},
    'Index ' || index_id || ': the point ' || city || ', ' || community || ', ' || category
    || ' has fewer than ' || min_observations || ' valuers, and is left out, in '
    || count(distinct period) || ' period(s), most lately ' || max(period) || '.' as message
from thin
group by index_id, city, community, category, min_observations
