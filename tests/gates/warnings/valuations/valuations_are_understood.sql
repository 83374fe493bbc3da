-- Rows of panel/ and appraisals/ that were left out or interpreted, and names that match nothing.
{{ config(enabled=is_enabled('valuations')) }}

with valuations as (
    select * from {{ ref('int_valuations_screened') }}
),

indices as (
    select * from {{ ref('int_indices_published') }}
)

select
    {{ about(kind="'rows'", subject='file || exclusion') }},
    file || ': ' || count(*) || ' row(s) are ' || exclusion || ' and left out, the first on line '
    || min(line) || ': ' || left(arg_min(exclusion_detail, line), 200) || '.' as message
from valuations
where exclusion in ('unreadable', 'incomplete', 'duplicate')
group by file, exclusion
union all
select
    {{ about(kind="'yields'", subject='file') }},
    file || ': ' || count(*) || ' yield(s) have no % sign and are read as percentages, the first '
    || 'on line ' || min(line) || ': ' || arg_min(yield_text, line) || '.' as message
from valuations
where exclusion is null and is_bare_percentage and net_initial_yield is not null
group by file
union all
select distinct
    {{ about(
        kind="'where'", index_id='indices.index_id', subject='filters.field || filters.value_key'
    ) }},
    'Index ' || indices.index_id || ': where: no row in ' || indices.input || '/ has the '
    || filters.field || ' ' || filters.value_key || '. Check its spelling.' as message
from {{ ref('int_filters_matched') }} as filters
inner join indices on filters.index_key = indices.index_key
where
    filters.input != 'records'
    and filters.is_users and filters.match_key is null and filters.value_key != ''
