-- One row per series and record in its scope: the way from a value down to its deals.
{{ config(materialized='view', tags=['rows', 'warehouse_only']) }}

with observations as (
    {{ with_wording(ref('int_observations_audited')) }}
),

series as materialized (
    select
        segments.index_key,
        segments.cell_key,
        indices.period_months,
        published.index_id,
        published.segment,
        {{ series_key_from('published.index_id', 'published.segment_key') }} as series_key
    from {{ ref('int_cell_segments') }} as segments
    inner join {{ ref('int_indices_published') }} as indices
        on segments.index_key = indices.index_key
    inner join {{ ref('int_series_published') }} as published
        on
            indices.index_id = published.index_id
            and {{ segment_key('segments.segment') }} = published.segment_key
)

select
    series.index_id,
    series.segment,
    series.series_key,
    {{ period_label('observations.period_no', 'series.period_months') }} as period,
    {{ record_place('files.file', 'records.sheet', 'records.line') }} as record_key,
    observations.reason,
    observations.detail,
    {% for name in ['record_id', 'property_id', 'date', 'price', 'area_sqm', 'address'] %}
        records.{{ name }},
    {% endfor %}
    profiles.region,
    profiles.city,
    profiles.community,
    records.latitude,
    records.longitude
from observations
inner join series
    on observations.index_key = series.index_key and observations.cell_key = series.cell_key
inner join {{ ref('int_records_checked') }} as records
    on observations.record_key = records.record_key
inner join {{ ref('int_profiles_cleansed') }} as profiles
    on observations.profile_key = profiles.profile_key
inner join {{ ref('stg_input__files') }} as files on records.file_key = files.file_key
