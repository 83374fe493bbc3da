-- One row per aggregated variant, segment and period with observations: how many it has, how many
-- of them are in strata with no weight, and the weight of its strata that are lost.
{{ config(materialized='ephemeral') }}

with variants as (
    select * from {{ source('loaded', 'variants') }}
),

members as (
    select * from {{ ref('int_stratum_segments') }}
    where is_within
),

given as (
    select
        *,
        dense_rank() over (partition by index_key order by year) as year_no
    from {{ ref('int_stratum_weights') }}
    where source = 'table'
),

years as (
    select distinct
        index_key,
        year
    from given
),

-- A table's 0 is meant, from its year until the table's next.
meant as (
    select
        zeros.index_key,
        zeros.stratum,
        case when zeros.year_no = 1 then 0 else zeros.year end as first_year,
        coalesce(min(later.year) - 1, 9999) as last_year
    from given as zeros
    left join years as later on zeros.index_key = later.index_key and zeros.year < later.year
    where zeros.weight = 0
    group by zeros.index_key, zeros.stratum, zeros.year_no, zeros.year
),

counts as (
    select
        own.index_key,
        members.segment,
        own.period_no,
        own.period_no * variants.period_months // 12 as year,
        sum(own.observations) as observations,
        sum(case
            when filled.weight > 0 or meant.stratum is not null then 0 else own.observations
        end) as unweighted_count
    from {{ ref('int_stratum_estimates') }} as own
    inner join variants on own.index_key = variants.index_key
    inner join members on own.index_key = members.index_key and own.stratum = members.stratum
    left join {{ ref('int_strata_filled') }} as filled
        on
            own.index_key = filled.index_key
            and own.stratum = filled.stratum
            and own.period_no = filled.period_no
    left join meant
        on
            own.index_key = meant.index_key
            and own.stratum = meant.stratum
            and own.period_no * variants.period_months // 12
            between meant.first_year and meant.last_year
    group by own.index_key, members.segment, own.period_no, variants.period_months
),

segments as (
    select distinct
        index_key,
        segment
    from members
),

-- A stratum that has no records left is known by its name alone.
lost as (
    select
        lost.index_key,
        segments.segment,
        lost.year,
        sum(lost.weight order by lost.stratum) as weight
    from {{ ref('int_strata_lost') }} as lost
    inner join segments on lost.index_key = segments.index_key
    left join members
        on
            segments.index_key = members.index_key
            and segments.segment = members.segment
            and lost.stratum = members.stratum
    where
        segments.segment = 'all' or members.stratum is not null
        or array_has_all(
            string_split({{ segment_key('lost.stratum') }}, '|'),
            string_split({{ segment_key('segments.segment') }}, '|')
        )
    group by lost.index_key, segments.segment, lost.year
)

select
    counts.*,
    coalesce(lost.weight, 0) as lost_weight
from counts
left join lost
    on
        counts.index_key = lost.index_key
        and counts.segment = lost.segment
        and counts.year = lost.year
