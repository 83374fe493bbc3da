-- Registries list many rows at price 0, so these never fail a build.
with counts as (
    select
        files.file,
        files.rows,
        counts.*
    from {{ ref('int_record_counts') }} as counts
    inner join {{ ref('stg_input__files') }} as files on counts.file_key = files.file_key
),

examples as (
    select
        file_key,
        min_by('Line ' || line || ': ' || left(bad_numbers, 100), line) as example
    from {{ ref('int_records_screened') }}
    where
        bad_numbers is not null and exclusion is null
        and file_key in (
            select counts.file_key from counts
            where counts.bad_number_count > 0
        )
    group by file_key
)

select
    {{ about(kind="'rows'", subject='file || exclusion') }},
    file || ': ' || sum(record_count) || ' of ' || rows || ' rows are ' || exclusion
    || ', the first on line ' || min(first_line) || '. See exclusion_detail in records.' as message
from counts
where exclusion in ('unreadable', 'incomplete')
group by file, rows, exclusion
union all
select
    {{ about(kind="'numbers'", subject='counts.file') }},
    counts.file || ': ' || sum(counts.bad_number_count) || ' of ' || counts.rows
    || ' rows have an area or another number that can''t be read. It counts as missing. '
    || examples.example || '. Mend them, or give `decimal`, `values` or `derive` under `sources:`.'
        as message
from counts
inner join examples on counts.file_key = examples.file_key
where counts.exclusion is null
group by counts.file, counts.rows, examples.example
