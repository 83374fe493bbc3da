-- One row per sale, with the column names that property_indices knows.
select
    sale_no as record_id,
    sold_on as date,
    amount as price,
    floor_area as area_sqm,
    district as community
from {{ ref('synthetic_sales') }}
