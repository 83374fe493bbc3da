-- One row per input row. A view: the warehouse holds each record once.
{{ config(materialized='view', tags=['rows', 'warehouse_only']) }}

select * from {{ ref('int_records_published') }}
