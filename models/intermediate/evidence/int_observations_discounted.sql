-- One row per index and record in its scope, with asking prices lowered. `evidence_rule` leaves
-- out a record that is superseded, or whose discount can't be estimated.
{{ config(materialized='view') }}

with observations as (
    select * from {{ ref('int_observations_scoped') }}
),

weak as (
    select * from {{ ref('int_weak_evidence') }}
),

discounts as (
    select * from {{ ref('int_asking_discounts') }}
),

changes as (
    select
        weak.index_key,
        weak.record_key,
        discounts.discount,
        case
            when weak.is_superseded then 'superseded'
            when discounts.basis = 'none' then 'no_discount'
        end as evidence_rule
    from weak
    left join discounts
        on weak.index_key = discounts.index_key and weak.asking_year = discounts.asking_year
)

select
    {% for name in [
        'index_key', 'record_key', 'profile_key', 'cell_key', 'trim_key', 'period_no', 'date',
        'reported_date', 'area_sqm', 'area_sqft', 'latitude', 'longitude', 'numbers',
        'profile_numbers', 'scope_rule'
    ] %}
        observations.{{ name }},
    {% endfor %}
    observations.price * (1 - coalesce(changes.discount, 0)) as price,
    changes.evidence_rule
from observations
left join changes
    on observations.index_key = changes.index_key and observations.record_key = changes.record_key
