-- The reader counts the rows, and the audit counts them again after every join.
with rows_read as (
    select coalesce(sum(files.rows), 0) as row_count
    from {{ ref('input_files') }} as files
    where files.kind = 'records'
),

audited as (
    select
        indices.index_id,
        coalesce(sum(summary.record_count), 0) as row_count
    from {{ ref('int_indices_built') }} as indices
    left join {{ ref('audit_summary') }} as summary on indices.index_id = summary.index_id
    where indices.input = 'records'
    group by indices.index_id
)

select
    'Index ' || audited.index_id || ' accounts for ' || audited.row_count || ' rows, but '
    || rows_read.row_count || ' were read. This is a fault in property_indices: please report it.'
        as message
from audited
inner join rows_read on audited.row_count != rows_read.row_count
