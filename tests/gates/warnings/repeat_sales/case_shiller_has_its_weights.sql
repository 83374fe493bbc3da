select
    'Index ' || indices.index_id || ': case_shiller falls back to bmn in '
    || count(distinct estimates.segment) || ' of its series, '
    || case when bool_or(estimates.segment = 'all') then 'with' else 'but not' end
    || ' the headline, since its fitted variances are not all positive. Quick resales often cause'
    || ' that: leave them out under `pairs`, or set `formula: bmn`.' as message
from {{ ref('int_repeat_sales_estimates') }} as estimates
inner join {{ ref('int_indices_published') }} as indices on estimates.index_key = indices.index_key
where estimates.series_note like 'The formula is bmn,%'
group by indices.index_id
