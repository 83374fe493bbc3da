-- One row per index that leaves its asking prices out, or uses them with no discount.
{{ config(materialized='ephemeral') }}

with indices as (
    select * from {{ ref('int_indices_published') }}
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
        when counts.exclusion is null then 'Asking prices are used with no discount.'
        when indices.supersede_days is null
            then 'Asking prices are left out: estimating their discount needs supersede_days.'
        else 'Asking prices are left out: no listing has a later sale to estimate a discount from.'
    end as note
from counts
inner join indices on counts.index_key = indices.index_key
inner join profiles on counts.profile_key = profiles.profile_key
inner join kinds on profiles.evidence = kinds.evidence
where
    counts.exclusion = 'no_discount'
    or (counts.exclusion is null and indices.asking_discount is null)
