-- What was passed over, or matched nothing: each may be a slip that changes the figures.
with filters as (
    select distinct
        index_key,
        field,
        value_key
    from {{ ref('int_filters_matched') }}
    where is_users and match_key is null and value_key != ''
),

notices as (
    select
        message,
        regexp_replace(replace(message, 'line ', 'line'), ' [0-9][0-9,.]*%? ', ' ', 'g')
            as without_counts
    from {{ source('loaded', 'notices') }}
)

-- A notice is known by its words, less the counts in it, which change from build to build.
select
    {{ about(kind="'notice'", subject='without_counts') }},
    message
from notices
union all
select
    {{ about(
        kind="'where'", index_id='indices.index_id', subject='filters.field || filters.value_key'
    ) }},
    'Index ' || indices.index_id || ': where: no record has the ' || filters.field || ' '
    || filters.value_key || '. Check its spelling.' as message
from filters
inner join {{ source('loaded', 'indices') }} as indices on filters.index_key = indices.index_key
where indices.input = 'records'
union all
select
    {{ about(
        kind="'suspension'", index_id='suspensions.index_id', segment='suspensions.segment_key'
    ) }},
    suspensions.file || ', line ' || suspensions.line || ': ' || suspensions.index_id
    || ' has no segment ' || suspensions.segment_key || ', so nothing is suspended.' as message
from {{ source('loaded', 'suspensions') }} as suspensions
where suspensions.segment_key is not null and not exists (
    select 1 from {{ ref('index_series') }} as series
    where
        series.index_id = suspensions.index_id
        and {{ segment_key('series.segment') }} = suspensions.segment_key
)
