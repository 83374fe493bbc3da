-- The reader counts the rows, and the audit counts them again after every join.
with rows_read as (
    select
        files.kind,
        sum(files.rows) as row_count
    from {{ ref('input_files') }} as files
    group by files.kind
),

audited as (
    select
        indices.index_id,
        indices.input,
        coalesce(sum(summary.record_count), 0) as row_count
    from {{ ref('int_indices_published') }} as indices
    left join {{ ref('audit_summary') }} as summary on indices.index_id = summary.index_id
    group by indices.index_id, indices.input
)

select
    'Index ' || audited.index_id || ' accounts for ' || audited.row_count || ' rows, but '
    || coalesce(rows_read.row_count, 0)
    || ' were read. This is a fault in property_indices: please report it.' as message
from audited
left join rows_read on audited.input = rows_read.kind
where audited.row_count != coalesce(rows_read.row_count, 0)
