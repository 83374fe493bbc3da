with clashes as (
    select * from {{ ref('int_duplicates_by_id') }}
    where differs and exclusion = 'duplicate' and not is_updated
)

select
    {{ about(subject='file || kept_file') }},
    min_by(
        file || ', line ' || line || ' has the id ' || record_id || ', like ' || kept_file
        || ', line ' || kept_line,
        line
    ) || ', but another date or price. The second is kept.'
    || case
        when count(*) > 1
            then ' So it is for ' || count(*) || ' rows in all: see exclusion_detail in records.'
        else ''
    end as message
from clashes
group by file, kept_file
