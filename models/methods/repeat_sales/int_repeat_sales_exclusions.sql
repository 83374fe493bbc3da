-- One row per repeat-sales index and usable sale that is in no pair.
{{ config(materialized='view') }}

select
    index_key,
    record_key,
    exclusion
from {{ ref('int_repeat_sales_pairs') }}
where exclusion is not null
