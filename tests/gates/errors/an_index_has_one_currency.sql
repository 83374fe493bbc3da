select
    'Index ' || indices.index_id || ' mixes currencies: '
    || string_agg(
        currencies.currency || ' (' || currencies.example || ')', ', ' order by currencies.currency
    )
    || '. Convert the prices, or choose one under `where`.' as message
from {{ ref('int_index_currencies') }} as currencies
inner join {{ ref('int_indices_published') }} as indices
    on currencies.index_key = indices.index_key
group by indices.index_id
having count(*) > 1
