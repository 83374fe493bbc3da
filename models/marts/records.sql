-- One row per input row. A view: the warehouse holds each record once.
{{ config(materialized='view', tags=['rows', 'warehouse_only']) }}

select
    *,
    {{ record_place('file', 'sheet', 'line') }} as record_key
from {{ ref('int_records_published') }}
