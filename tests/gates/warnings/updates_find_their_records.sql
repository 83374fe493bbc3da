-- A deletion that finds nothing leaves its sale in, if that is there under another id or source.
with unmatched as (
    select
        updates.file_key,
        updates.line,
        updates.record_id,
        updates.record_status,
        updates.match_count > 1 as is_ambiguous
    from {{ ref('int_updates_matched') }} as updates
    cross join {{ source('loaded', 'settings') }} as settings
    where
        updates.match_count != 1 and not updates.is_withdrawn
        and coalesce(updates.reported_date <= settings.as_of, true)
),

numbered as (
    select
        *,
        row_number() over (
            partition by file_key, record_status, is_ambiguous order by line, record_id
        ) as example_no
    from unmatched
),

counted as (
    select
        file_key,
        record_status,
        is_ambiguous,
        count(*) as row_count,
        string_agg(
            case
                when example_no <= 5 then coalesce(record_id, 'a blank id') || ' on line ' || line
            end,
            ', ' order by example_no
        ) as examples
    from numbered
    group by file_key, record_status, is_ambiguous
)

select
    {{ about(subject="concat_ws('', files.file, counted.record_status, counted.is_ambiguous)") }},
    files.file || ': ' || counted.row_count
    || case when counted.record_status = 'deleted' then ' deletion' else ' change' end
    || case when counted.row_count = 1 then ' matches ' else 's match ' end
    || case when counted.is_ambiguous then 'several records' else 'no record' end
    || case when counted.row_count > 5 then ', such as ' else ': ' end || counted.examples
    || case
        when counted.record_status = 'deleted' then '. Nothing is deleted. '
        else '. Each counts as a new record. '
    end
    || case
        when counted.is_ambiguous then 'Give these rows their source, market and deal.'
        else 'Check the ids and sources, and that no earlier file is missing.'
    end as message
from counted
inner join {{ ref('stg_input__files') }} as files on counted.file_key = files.file_key
