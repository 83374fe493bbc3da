-- Whole markets seldom move this far in one period. A slip in the input does.
select
    {{ about(index_id='index_values.index_id', segment="'all'", period='index_values.period') }},
    'Index ' || index_values.index_id || ' jumps in ' || index_values.period || ', by '
    || round(index_values.change_pct, 1) || '%. Look at the records of that period.' as message
from {{ ref('index_values') }} as index_values
inner join {{ source('loaded', 'indices') }} as indices
    on index_values.index_id = indices.index_id
where
    index_values.segment = 'all'
    and abs(index_values.change_pct)
    > 100 * coalesce(indices.large_jump, case when indices.period_months = 12 then 0.3 else 0.2 end)
