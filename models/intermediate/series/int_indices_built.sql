-- One row per index that this build publishes: those asked for, and shipped families with input.
with indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

with_input as (
    select index_key from {{ ref('int_series') }}
    union
    select index_key from {{ ref('int_observation_counts') }}
    union
    select index_key from {{ ref('int_valuation_segments') }}
),

families as (
    select indices.family
    from indices
    inner join with_input on indices.index_key = with_input.index_key
)

select * from indices
where is_requested or family in (select families.family from families)
