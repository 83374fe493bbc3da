-- Identities of every aggregate, before freezes and suspensions.
with moves as (
    select
        *,
        value / link_value as since_link,
        value / lag(value) over (partition by index_key, stratum order by period_no) as step
    from {{ ref('int_strata_filled') }}
),

bounds as (
    select
        segments.index_key,
        segments.segment,
        moves.period_no,
        min(moves.since_link) * (1 - 1e-9) as least_since_link,
        max(moves.since_link) * (1 + 1e-9) as most_since_link,
        min(moves.step) * (1 - 1e-9) as least_step,
        max(moves.step) * (1 + 1e-9) as most_step
    from moves
    inner join {{ ref('int_stratum_segments') }} as segments
        on moves.index_key = segments.index_key and moves.stratum = segments.stratum
    where segments.is_within and moves.weight > 0
    group by segments.index_key, segments.segment, moves.period_no
),

aggregates as (
    select
        *,
        chain_value / link_value as since_link,
        chain_value / lag(chain_value) over (partition by index_key, segment order by period_no)
            as step
    from {{ ref('int_aggregates') }}
)

select
    'Index ' || indices.index_id || ', segment ' || aggregates.segment || ': the change of '
    || {{ period_label('aggregates.period_no', 'indices.period_months') }}
    || ' is not between those of its strata. This is a fault in property_indices: please report it.'
        as message
from aggregates
inner join {{ ref('int_indices_published') }} as indices on aggregates.index_key = indices.index_key
inner join bounds
    on
        aggregates.index_key = bounds.index_key
        and aggregates.segment = bounds.segment
        and aggregates.period_no = bounds.period_no
where
    aggregates.since_link not between bounds.least_since_link and bounds.most_since_link
    or aggregates.step not between bounds.least_step and bounds.most_step
union all
select
    'Index ' || index_id || ': the shares of ' || year || ' sum to ' || sum(share)
    || '. This is a fault in property_indices: please report it.' as message
from {{ ref('index_weights') }}
group by index_id, year
having not coalesce(abs(sum(share) - 1) < 1e-9, false)
