-- One row per hedonic variant, segment, period and factor. A period's rows add up to the change in
-- the mean log price: `price` is the index's part, and the others are the mix's.
{{ config(materialized='view') }}

select
    index_key,
    segment,
    period_no,
    {{ each_item('factors') }} as factor,
    {{ each_item('log_changes') }} as log_change
from {{ ref('int_hedonic_estimates') }}
