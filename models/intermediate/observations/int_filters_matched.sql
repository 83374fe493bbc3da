-- One row per value under an index's `where` and value in the input that it matches.
-- A value that matches nothing has one row, with a null `match_key`.
with filters as (
    select * from {{ ref('stg_definitions__filters') }}
),

present as (
    select distinct
        field,
        value_key
    from {{ ref('int_profile_values') }}
),

matches as (
    select wanted.*
    from ({{ with_match_keys('filters') }}) as wanted
    inner join present on wanted.field = present.field and wanted.match_key = present.value_key
)

select
    filters.*,
    matches.match_key
from filters
left join matches
    on
        filters.index_key = matches.index_key
        and filters.field = matches.field
        and filters.is_excluded = matches.is_excluded
        and filters.value_key = matches.value_key
