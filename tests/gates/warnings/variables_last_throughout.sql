select
    {{ about(index_id='indices.index_id', subject='lost.note') }},
    'Index ' || indices.index_id || ': ' || lost.note
    || ' Mend the input, or define the index without it.' as message
from {{ ref('int_screen_lost_variables') }} as lost
inner join {{ ref('int_indices_published') }} as indices on lost.index_key = indices.index_key
