-- One row per record that is merged into another, with the one kept.
with by_id as (
    select * from {{ ref('int_duplicates_by_id') }}
)

select
    record_key,
    kept_record_key,
    'same id as ' || kept_file || ', line ' || kept_line || ', which is kept' as detail
from by_id
