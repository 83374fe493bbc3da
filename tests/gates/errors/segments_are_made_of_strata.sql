with split as (
    select
        index_key,
        grouping_no,
        stratum,
        min(segment) || ' and ' || max(segment) as segments
    from {{ ref('int_stratum_segments') }}
    where not is_within and not has_blank
    group by index_key, grouping_no, stratum
)

select
    'Index ' || indices.index_id || ': by: under aggregate a segment is made of whole strata, but '
    || min(split.stratum) || ' has records in both ' || arg_min(split.segments, split.stratum)
    || '. Add the column to strata, take it off by, or correct those records.' as message
from split
inner join {{ ref('int_indices_published') }} as indices on split.index_key = indices.index_key
group by indices.index_id, split.grouping_no
