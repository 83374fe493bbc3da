-- One row per series and period. The analysis columns are not computed yet.
{{ config(materialized='view') }}

select
    *,
    cast(null as double) as direct_value,
    cast(null as double) as index_value_sa,
    cast(null as double) as index_value_real
from {{ ref('int_series_dated') }}
