select
    'Index ' || indices.index_id || ' uses ' || count(*) || ' prices per sq ft beyond '
    || 'extreme_ratio, such as ' || min(files.file || ', line ' || records.line)
    || '. Withdraw wrong ones in reference/corrections.csv, or set limits.' as message
from {{ ref('int_stock_extremes') }} as extremes
inner join {{ ref('stg_definitions__indices') }} as indices
    on extremes.index_key = indices.index_key
inner join {{ ref('int_records_screened') }} as records on extremes.record_key = records.record_key
inner join {{ ref('stg_input__files') }} as files on records.file_key = files.file_key
group by indices.index_id
