-- One row per index that leaves its asking prices out, or uses them with no discount.
{{ config(materialized='view') }}

with indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

counts as (
    select * from {{ ref('int_observation_counts') }}
),

profiles as (
    select * from {{ ref('int_profiles_cleansed') }}
),

kinds as (
    select * from {{ ref('property_indices', 'evidence_kinds') }}
    where is_asking
)

select distinct
    indices.index_key,
    indices.index_id,
    case
        when counts.rule is null then 'Asking prices are used with no discount.'
        when {{ definition_key('indices.definition', 'supersede_days', 'integer') }} is null
            then 'Asking prices are left out: estimating their discount needs supersede_days.'
        else 'Asking prices are left out: no listing has a later sale to estimate a discount from.'
    end as note
from counts
inner join indices on counts.index_key = indices.index_key
inner join profiles on counts.profile_key = profiles.profile_key
inner join kinds on profiles.evidence = kinds.evidence
where
    counts.rule = 'no_discount'
    or (
        counts.rule is null
        and {{ definition_key('indices.definition', 'asking_discount', 'varchar') }} is null
    )
