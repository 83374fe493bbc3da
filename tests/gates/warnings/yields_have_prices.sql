select
    {{ about(index_id='index_id') }},
    'Index ' || index_id || ' has no gross yields against ' || price_index_id || ': ' || problem
    || '. Build that index of prices too, or change yield_against.' as message
from {{ ref('int_yield_pairs') }}
where problem is not null
