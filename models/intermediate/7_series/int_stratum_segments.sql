-- One row per stratum and segment that its used records are in. It counts in the segment if that
-- is its only one of the grouping. A gate stops any other, unless the stratum has a blank.
with used as (
    select distinct
        index_key,
        cell_key
    from {{ ref('int_used_prices') }}
),

paired as (
    select distinct
        strata.index_key,
        strata.stratum,
        segments.grouping_no,
        segments.segment,
        array_contains(strata.value_keys, '') as has_blank
    from {{ ref('int_strata') }} as strata
    inner join {{ ref('int_cell_series') }} as cells
        on strata.index_key = cells.index_key and strata.stratum = cells.segment
    inner join used on cells.index_key = used.index_key and cells.cell_key = used.cell_key
    inner join {{ ref('int_cell_segments') }} as segments
        on cells.index_key = segments.index_key and cells.cell_key = segments.cell_key
)

select
    *,
    count(*) over (partition by index_key, stratum, grouping_no) = 1 as is_within
from paired
