-- Registries list many rows at price 0, so these never fail a build.
with counts as (
    select
        files.file,
        files.rows,
        counts.*
    from {{ ref('int_record_counts') }} as counts
    inner join {{ ref('stg_input__files') }} as files on counts.file_key = files.file_key
)

select
    file || ': ' || sum(record_count) || ' of ' || rows || ' rows are ' || exclusion
    || ', the first on line ' || min(first_line) || '. See exclusion_detail in records.' as message
from counts
where exclusion in ('unreadable', 'incomplete')
group by file, rows, exclusion
union all
select
    file || ': ' || sum(bad_number_count) || ' of ' || rows
    || ' rows have an area or another number that can''t be read. It counts as missing.' as message
from counts
where exclusion is null
group by file, rows
having sum(bad_number_count) > 0
