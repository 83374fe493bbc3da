-- One row per index and input row, with why the index did or didn't use it.
{{ config(materialized='view', tags=['warehouse_only']) }}

with indices as (
    select * from {{ ref('int_indices_built') }}
),

records as (
    select * from {{ ref('int_records_screened') }}
),

files as (
    select * from {{ ref('stg_input__files') }}
),

refusals as (
    select * from {{ ref('int_profiles_refused') }}
),

observations as (
    select * from {{ ref('int_observations_judged') }}
),

rules as (
    select * from {{ ref('int_rules_explained') }}
),

valuations as (
    select * from {{ ref('int_valuations_screened') }}
),

judged as (
    select * from {{ ref('int_valuations_judged') }}
)

select
    indices.index_id,
    files.file,
    records.sheet,
    records.line,
    records.record_id,
    {{ period_label(period_no('records.date', 'indices.period_months'), 'indices.period_months') }}
        as period,
    coalesce(records.exclusion, refusals.reason, rules.reason) as reason,
    nullif(concat_ws(
        '; ',
        case
            when records.exclusion is not null then records.exclusion_detail
            else coalesce(refusals.detail, rules.detail)
        end,
        case when rules.reason = 'incomplete' then records.bad_numbers end,
        records.correction
    ), '') as detail
from indices
cross join records
inner join files on records.file_key = files.file_key
left join refusals
    on indices.index_key = refusals.index_key and records.profile_key = refusals.profile_key
left join observations
    on indices.index_key = observations.index_key and records.record_key = observations.record_key
left join rules
    on
        observations.index_key = rules.index_key
        and observations.rule = rules.rule
        and coalesce(observations.lacking_bits, 0) = rules.lacking_bits
where indices.input = 'records'
union all
select
    indices.index_id,
    valuations.file,
    valuations.sheet,
    valuations.line,
    valuations.property_id as record_id,
    {{ period_label('judged.period_no', 'indices.period_months') }} as period,
    judged.reason,
    judged.detail
from indices
inner join judged on indices.index_key = judged.index_key
inner join valuations on judged.valuation_key = valuations.valuation_key
