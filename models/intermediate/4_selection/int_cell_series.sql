-- One row per variant, cell and series that a method estimates from it: its segments, or under
-- `aggregate` its stratum, named as a segment is. A blank is a stratum's value like any other.
with variants as (
    select * from {{ source('loaded', 'variants') }}
)

select
    segments.index_key,
    segments.cell_key,
    segments.is_zone,
    segments.segment
from {{ ref('int_cell_segments') }} as segments
inner join variants on segments.index_key = variants.index_key
where
    not variants.is_aggregated
    -- `when_thin: model` lets a stratum lean on the series of all records.
    or (
        segments.segment = 'all'
        and (variants.role = 'signal' or array_contains(variants.when_thin, 'model'))
    )
union all
select
    index_key,
    cell_key,
    false as is_zone,
    string_agg(field || '=' || coalesce(value, ''), '|' order by position) as segment
from {{ ref('int_cell_values') }}
where role = 'stratum'
group by index_key, cell_key
