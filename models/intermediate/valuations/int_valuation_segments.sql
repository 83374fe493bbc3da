-- One row per panel or appraisal index, profile in its scope (`cell_key`) and segment.
with cells as (
    select distinct
        index_key,
        profile_key as cell_key
    from {{ ref('int_valuations_scoped') }}
    where reason is null
),

cell_values as (
    select
        cells.index_key,
        cells.cell_key,
        labels.grouping_no,
        labels.position,
        labels.field,
        profile_values.value
    from cells
    inner join {{ ref('stg_definitions__labels') }} as labels
        on cells.index_key = labels.index_key and labels.role = 'by'
    inner join {{ ref('int_valuation_values') }} as profile_values
        on cells.cell_key = profile_values.profile_key and labels.field = profile_values.field
)

{{ segments_of_cells('cells', 'cell_values') }}
