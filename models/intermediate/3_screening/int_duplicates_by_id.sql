-- One row per record that repeats another's market, source, deal and id, with the one kept.
with records as not materialized (
    select * from {{ ref('int_records_checked') }}
    where exclusion is null and record_id is not null
),

profiles as (
    select * from {{ ref('int_profiles_mapped') }}
),

files as (
    select * from {{ ref('stg_input__files') }}
),

-- Few ids repeat, so finding those first leaves little to sort.
repeated as (
    select {{ fingerprint(['record_id']) }} as id_key
    from records
    group by id_key
    having count(*) > 1
),

candidates as (
    select
        records.*,
        profiles.market_key,
        profiles.source as source_key,
        profiles.deal as deal_key,
        files.file,
        -- Like units of one portfolio are counted off within a file, so that they stay apart
        -- while a second download of the portfolio still merges with the first.
        case
            when records.is_lot
                then row_number() over (
                    partition by records.file_key, records.record_id, records.part
                    order by records.profile_key, records.sheet, records.line
                )
        end as lot_no
    from records
    inner join repeated on {{ fingerprint(['records.record_id']) }} = repeated.id_key
    inner join profiles on records.profile_key = profiles.profile_key
    inner join files on records.file_key = files.file_key
),

ranked as (
    select
        record_key,
        record_id,
        file,
        line,
        coalesce(reported_date, date) as reported_date,
        first_value(record_key) over versions as kept_record_key,
        first_value(file) over versions as kept_file,
        first_value(line) over versions as kept_line,
        date != first_value(date) over versions or price != first_value(price) over versions
            as differs
    from candidates
    -- File and line come last: they choose only between rows with the same content.
    window versions as (
        partition by market_key, source_key, deal_key, record_id, part, lot_no
        order by
            coalesce(reported_date, date) desc, filled_count desc, date, price, area_sqm, numbers,
            property_id, address, latitude, longitude, {{ profile_columns() | join(', ') }},
            arms_length, labels, file, sheet, line
    )
)

select * from ranked
where record_key != kept_record_key
