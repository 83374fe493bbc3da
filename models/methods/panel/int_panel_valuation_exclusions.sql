-- One row per panel variant and selected return that gives its point no price.
{{ config(materialized='view') }}

select
    index_key,
    valuation_key,
    'incomplete' as exclusion,
    exclusion_detail
from {{ ref('int_panel_returns') }}
where exclusion_detail is not null
