-- One row per index and input row, with why the index did or didn't use it.
{{ config(materialized='view', tags=['rows', 'warehouse_only']) }}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

records as (
    select * from {{ ref('int_records_screened') }}
),

files as (
    select * from {{ ref('stg_input__files') }}
),

refusals as (
    select * from {{ ref('int_profiles_selected') }}
    where failed_field is not null
),

observations as (
    {{ with_wording(ref('int_observations_audited')) }}
)

select
    indices.index_id,
    files.file,
    records.sheet,
    records.line,
    records.record_id,
    {{ period_label(period_no('records.date', 'indices.period_months'), 'indices.period_months') }}
        as period,
    coalesce(
        records.exclusion,
        case when refusals.failed_field is not null then 'out_of_scope' end,
        observations.reason
    ) as reason,
    nullif(concat_ws(
        '; ',
        case
            when records.exclusion is not null then records.exclusion_detail
            else coalesce(refusals.failed_detail, observations.detail)
        end,
        case
            when
                observations.reason = 'incomplete' or records.bad_numbers like '% is unknown, as %'
                then records.bad_numbers
        end,
        records.correction
    ), '') as detail,
    {{ record_place('files.file', 'records.sheet', 'records.line') }} as record_key
from indices
cross join records
inner join files on records.file_key = files.file_key
left join refusals
    on indices.index_key = refusals.index_key and records.profile_key = refusals.profile_key
left join observations
    on indices.index_key = observations.index_key and records.record_key = observations.record_key
where indices.input = 'records'
{% if is_enabled('valuations') %}
    union all
    select
        indices.index_id,
        valuations.file,
        valuations.sheet,
        valuations.line,
        valuations.property_id as record_id,
        {{ period_label('audited.period_no', 'indices.period_months') }} as period,
        audited.reason,
        audited.detail,
        {{ record_place('valuations.file', 'valuations.sheet', 'valuations.line') }} as record_key
    from indices
    inner join {{ ref('int_valuations_audited') }} as audited
        on indices.index_key = audited.index_key
    inner join {{ ref('int_valuations_screened') }} as valuations
        on audited.valuation_key = valuations.valuation_key
{% endif %}
