-- For a shipped index that has input. The loader stops an index that is asked for by name.
select
    'There is no stock table for ' || string_agg(index_id, ' and ' order by index_id) || '. '
    || 'Write reference/stock.csv, with a row for each city and category:' || chr(10)
    || 'region,city,category,area_sqft,valid_from' || chr(10)
    || 'South West,Lagos,office,15000000,2010-01-01' as message
from {{ ref('stg_definitions__indices') }}
where
    method = 'stock_weighted'
    and twin_role is null
    and index_key in (select counts.index_key from {{ ref('int_observation_counts') }} as counts)
    and not exists (select 1 from {{ ref('stg_reference__stock') }})
having count(*) > 0
