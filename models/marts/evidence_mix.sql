-- One row per index, segment, period and kind of evidence among the records used. It covers the
-- methods that ask for it, and any index that supersedes or discounts.
with indices as (
    select * from {{ ref('int_indices_published') }}
    where shows_evidence_mix or supersede_days is not null or asking_discount is not null
),

observations as (
    select * from {{ ref('int_observations_audited') }}
    where exclusion is null
),

profiles as (
    select * from {{ ref('int_profiles_cleansed') }}
),

segments as (
    select * from {{ ref('int_cell_segments') }}
),

cell_counts as (
    select
        observations.index_key,
        observations.cell_key,
        observations.period_no,
        profiles.evidence,
        count(*) as record_count
    from observations
    inner join indices on observations.index_key = indices.index_key
    inner join profiles on observations.profile_key = profiles.profile_key
    where observations.period_no >= coalesce(indices.start_period_no, 0)
    group by
        observations.index_key, observations.cell_key, observations.period_no, profiles.evidence
),

counts as (
    select
        cell_counts.index_key,
        segments.segment,
        cell_counts.period_no,
        cell_counts.evidence,
        cast(sum(cell_counts.record_count) as bigint) as observations
    from cell_counts
    inner join segments
        on cell_counts.index_key = segments.index_key and cell_counts.cell_key = segments.cell_key
    group by cell_counts.index_key, segments.segment, cell_counts.period_no, cell_counts.evidence
)

select
    indices.index_id,
    counts.segment,
    {{ period_label('counts.period_no', 'indices.period_months') }} as period,
    counts.evidence,
    counts.observations,
    100 * counts.observations / sum(counts.observations) over (
        partition by counts.index_key, counts.segment, counts.period_no
    ) as share_pct,
    {{ series_key('indices.index_id', 'counts.segment') }} as series_key
from counts
inner join indices on counts.index_key = indices.index_key
order by
    indices.index_id, counts.segment != 'all', counts.segment, counts.period_no, counts.evidence
