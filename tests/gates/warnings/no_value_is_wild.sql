select
    {{ about(index_id='indices.index_id', subject="wild.field || printf('%.12g', wild.value)") }},
    'Index ' || indices.index_id || ': ' || wild.field || ' is ' || printf('%.12g', wild.value)
    || ' in ' || wild.file || coalesce(', sheet ' || wild.sheet, '') || ', line ' || wild.line
    || ', where the rest reach only ' || printf('%.12g', wild.nearest_value) || '. '
    || case
        when wild.record_count > 1 then wild.record_count || ' records lie that far out. '
        else ''
    end
    || 'One such value can move the index: correct it, bound ' || wild.field
    || ' under `where`, or set `screen: true`.' as message
from {{ ref('int_wild_values') }} as wild
inner join {{ ref('int_indices_published') }} as indices on wild.index_key = indices.index_key
