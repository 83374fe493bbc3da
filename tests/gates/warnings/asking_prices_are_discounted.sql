select
    {{ about(index_id='index_id') }},
    'Index ' || index_id || ': ' || note
    || ' Set asking_discount to a fraction, or to 0 to use them as they are.' as message
from {{ ref('int_asking_notes') }}
