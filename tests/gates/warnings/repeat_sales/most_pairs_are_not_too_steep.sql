-- A limit near the market's own change cuts one side only, and flattens the index.
{{ config(enabled=is_enabled('repeat_sales')) }}

{% set most_share = 0.2 %}

select
    {{ about(index_id='indices.index_id') }},
    'Index ' || indices.index_id || ': max_annual_change leaves out '
    || cast(round(100 * counts.steep_count / counts.sale_count) as integer)
    || '% of the sales that would pair. If the market moves nearly that fast, the index is too'
    || ' flat: raise it.' as message
from (
    select
        index_key,
        sum(case when exclusion = 'steep_pair' then record_count end) as steep_count,
        sum(record_count) as sale_count
    from {{ ref('int_observation_counts') }}
    where exclusion is null or exclusion = 'steep_pair'
    group by index_key
) as counts
inner join {{ ref('int_indices_published') }} as indices on counts.index_key = indices.index_key
where counts.steep_count > {{ most_share }} * counts.sale_count
