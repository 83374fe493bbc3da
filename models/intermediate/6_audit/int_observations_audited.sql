-- One row per observation, with its first `exclusion`, be it the method's own, and the audit's
-- `reason` and `detail` for that.
{{ config(materialized='view') }}

with observations as (
    select * from {{ ref('int_observations') }}
),

by_methods as (
    {{ from_methods('exclusions', dict(
        index_key='integer', record_key='bigint', exclusion='varchar'
    )) }}
),

wording as (
    select * from {{ ref('stg_definitions__exclusions') }}
),

variables as (
    select
        index_key,
        array_agg(term order by position) as terms
    from {{ ref('stg_definitions__numbers') }}
    where role = 'variable'
    group by index_key
),

excluded as (
    select
        observations.index_key,
        observations.record_key,
        observations.profile_key,
        observations.cell_key,
        observations.period_no,
        observations.price,
        observations.lacking_bits,
        coalesce(observations.exclusion, by_methods.exclusion) as exclusion
    from observations
    left join by_methods
        on
            observations.index_key = by_methods.index_key
            and observations.record_key = by_methods.record_key
)

select
    excluded.*,
    -- An exclusion that has no wording must not pass for a used record.
    coalesce(wording.reason, excluded.exclusion) as reason,
    case
        when excluded.exclusion = 'lacks_number'
            then
                wording.detail || ' '
                || {{ items_by_bits('variables.terms', 'excluded.lacking_bits') }}
        else wording.detail
    end as detail
from excluded
left join wording on excluded.exclusion = wording.exclusion
left join variables on excluded.index_key = variables.index_key
