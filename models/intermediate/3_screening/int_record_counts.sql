-- One row per file, profile and exclusion, so that gates and summaries needn't scan the records.
select
    file_key,
    profile_key,
    exclusion,
    count(*) as record_count,
    count(bad_numbers) as bad_number_count,
    min(line) as first_line
from {{ ref('int_records_screened') }}
group by file_key, profile_key, exclusion
