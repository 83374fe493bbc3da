-- One row per panel index, segment, period and cell. A period's rows add up to the log change of
-- the index since the last period with an estimate.
{{ config(materialized='view') }}

select
    index_key,
    segment,
    period_no,
    {{ each_item('factors') }} as factor,
    {{ each_item('log_changes') }} as log_change
from {{ ref('int_panel_estimates') }}
