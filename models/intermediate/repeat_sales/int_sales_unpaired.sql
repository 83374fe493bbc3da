-- This method is not built yet: no definition can name it.
{{ config(materialized='view') }}

select
    index_key,
    record_key,
    cast(null as varchar) as rule
from {{ ref('int_observations') }}
where false
