-- One row per observation, with the `rule` that left it out, be it the method's own.
{{ config(materialized='view') }}

with observations as (
    select * from {{ ref('int_observations_trimmed') }}
)

select
    index_key,
    record_key,
    profile_key,
    cell_key,
    period_no,
    price,
    lacking_bits,
    rule
from observations
