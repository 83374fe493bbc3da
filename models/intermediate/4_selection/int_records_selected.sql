-- One row per variant and usable record whose text columns pass `where`. `exclusion` is what
-- `start`, the ranges under `where`, `bulk` and the collection window say of it.
{{ config(materialized='view') }}

with records as (
    select * from {{ ref('int_records_scoped') }}
),

bulk_sales as (
    select * from {{ ref('int_bulk_sales') }}
    where {{ any_variant('bulk_min_rows is not null') }}
)

select
    {% for name in [
        'index_key', 'cell_key', 'trim_key', 'record_key', 'profile_key', 'date', 'reported_date',
        'price', 'area_sqm', 'area_sqft', 'latitude', 'longitude', 'numbers', 'profile_numbers',
        'period_no'
    ] %}
        records.{{ name }},
    {% endfor %}
    case when bulk_sales.record_key is null then records.exclusion else 'bulk' end as exclusion
from records
left join bulk_sales
    on records.index_key = bulk_sales.index_key and records.record_key = bulk_sales.record_key
