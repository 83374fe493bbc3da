-- A variable that one kind of property lacks takes that kind out of the index, while the share of
-- all records that lack it looks small.
with counts as (
    select
        counts.index_key,
        cells.cell_key,
        counts.profile_key,
        case when counts.exclusion = 'lacks_number' then counts.lacking_bits else 0 end
            as lacking_bits,
        sum(counts.record_count) as record_count
    from {{ ref('int_observation_counts') }} as counts
    inner join {{ ref('int_profile_cells') }} as cells
        on counts.index_key = cells.index_key and counts.profile_key = cells.profile_key
    where counts.exclusion = 'lacks_number' or coalesce(counts.reason, 'outlier') = 'outlier'
    group by all
),

-- A category counts whether or not the index is split by it.
parts as (
    select
        counts.*,
        segments.segment
    from counts
    inner join {{ ref('int_cell_segments') }} as segments
        on counts.index_key = segments.index_key and counts.cell_key = segments.cell_key
    union
    select
        counts.*,
        'category=' || profiles.category as segment
    from counts
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on counts.profile_key = profiles.profile_key
    where profiles.category is not null
),

losses as (
    select
        parts.index_key,
        variables.term,
        parts.segment,
        sum(parts.record_count) as record_count,
        sum(case
            when parts.lacking_bits & (cast(1 as bigint) << variables.position) != 0
                then parts.record_count
        end) as lost_count
    from parts
    inner join {{ source('loaded', 'index_numbers') }} as variables
        on parts.index_key = variables.index_key and variables.role = 'variable'
    group by parts.index_key, variables.term, parts.segment
)

select
    {{ about(index_id='indices.index_id', segment='losses.segment', subject='losses.term') }},
    'Index ' || indices.index_id || ': ' || losses.lost_count || ' of the ' || losses.record_count
    || ' records' || coalesce(' of ' || nullif(losses.segment, 'all'), '') || ' ('
    || cast(round(100 * losses.lost_count / losses.record_count) as integer)
    || '%) are left out because they lack ' || losses.term
    || '. Fill its blanks, or define the index without it.' as message
from losses
inner join {{ ref('int_indices_published') }} as indices on losses.index_key = indices.index_key
where losses.lost_count >= 10 and losses.lost_count >= 0.25 * losses.record_count
qualify row_number() over (
    partition by losses.index_key, losses.term
    order by losses.lost_count * losses.lost_count / losses.record_count desc, losses.segment
) = 1
