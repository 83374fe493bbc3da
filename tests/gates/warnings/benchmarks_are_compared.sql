select
    {{ about(
        index_id='benchmarks.index_id', segment='benchmarks.segment', subject='benchmarks.name'
    ) }},
    min(benchmarks.place) || ': ' || benchmarks.name || ' is compared with nothing. Index '
    || benchmarks.index_id || ' has no value for the segment ' || benchmarks.segment
    || ' in its periods. Check the segment''s name.' as message
from {{ source('loaded', 'benchmarks') }} as benchmarks
left join {{ ref('int_values_published') }} as published
    on
        benchmarks.index_id = published.index_id
        and {{ segment_key('benchmarks.segment') }} = published.segment_key
        and benchmarks.period_no = published.period_no
group by benchmarks.index_id, benchmarks.segment, benchmarks.name
having count(published.index_value) = 0
