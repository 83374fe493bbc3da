-- One row per index, cell and column under `by`, among the strata or among the method's levels.
with cells as (
    select
        index_key,
        cell_key,
        min(profile_key) as profile_key
    from {{ ref('int_profile_cells') }}
    group by index_key, cell_key
),

labels as (
    select * from {{ source('loaded', 'index_labels') }}
    where role in ('by', 'level', 'stratum')
),

profile_values as (
    select * from {{ ref('int_profile_values') }}
),

words as (
    select * from {{ source('loaded', 'value_labels') }}
)

select
    cells.index_key,
    cells.cell_key,
    labels.role,
    labels.grouping_no,
    labels.position,
    labels.name as field,
    labels.is_zone,
    profile_values.value,
    profile_values.value_key,
    coalesce(words.label, titles.label || ' ' || profile_values.value, profile_values.value)
        as label
from cells
inner join labels on cells.index_key = labels.index_key
inner join profile_values
    on cells.profile_key = profile_values.profile_key and labels.field = profile_values.field
left join words on labels.field = words.field and profile_values.value_key = words.value_key
-- A bare number says nothing without its column's name.
left join words as titles
    on
        titles.value_key is null
        and titles.field = case
            when regexp_full_match(profile_values.value, '[0-9.]+') then labels.field
        end
