{{ config(enabled=is_enabled('stock_weighted')) }}

select
    {{ about(index_id='index_id', period='max(period)') }},
    'Index ' || index_id || ' has a thin cell in ' || count(distinct period)
    || ' periods, most lately ' || max(period) || '. The table thin_cells lists them.' as message
from {{ ref('thin_cells') }}
group by index_id
