-- One row per repeat-sales index and usable sale that is in no pair.
{{ config(materialized='view') }}

select
    index_key,
    record_key,
    rule
from {{ ref('int_sales_paired') }}
where rule is not null
