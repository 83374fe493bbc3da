-- One row per amended column or withdrawn record.
select
    file,
    line,
    coalesce({{ fold('source') }}, '') as source_key,
    record_id,
    "column" as field,
    value as text_value,
    number_value,
    date_value,
    flag_value,
    is_applied,
    reason
from {{ loaded('corrections') }}
