select
    file || ', line ' || line || ' has the id ' || record_id || ', like ' || kept_file || ', line '
    || kept_line || ', but another date or price. The second is kept.' as message
from {{ ref('int_duplicates_by_id') }}
where differs and exclusion = 'duplicate' and not is_updated
