-- This method is not built yet: no definition can name it.
{{ config(materialized='view') }}

select * from {{ ref('int_hedonic_estimated') }}
where false
