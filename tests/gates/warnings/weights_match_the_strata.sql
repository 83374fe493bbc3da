with weights as (
    select
        weights.*,
        indices.index_id
    from {{ ref('int_stratum_weights') }} as weights
    inner join {{ ref('int_indices_published') }} as indices
        on weights.index_key = indices.index_key
    where weights.source = 'table'
),

valued as (
    select distinct
        index_key,
        stratum
    from {{ ref('int_stratum_estimates') }}
    where index_value is not null
),

shares as (
    select
        weights.index_id,
        weights.year,
        sum(weights.weight) filter (where valued.stratum is null) / sum(weights.weight) as share,
        min(weights.place) filter (where valued.stratum is null) as place
    from weights
    left join valued on weights.index_key = valued.index_key and weights.stratum = valued.stratum
    where weights.weight > 0
    group by weights.index_id, weights.year
),

years as (
    select distinct
        index_key,
        index_id,
        year
    from weights
),

latest as (
    select
        indices.index_key,
        indices.index_id,
        max(aggregates.period_no) * indices.period_months // 12 as year
    from {{ ref('int_aggregates') }} as aggregates
    inner join {{ ref('int_indices_published') }} as indices
        on aggregates.index_key = indices.index_key
    where aggregates.index_value is not null
    group by indices.index_key, indices.index_id, indices.period_months
)

select
    {{ about(kind="'no_value'", index_id='index_id') }},
    'Index ' || index_id || ': ' || {{ number_text('100 * max(share)') }} || '% of the weight of '
    || arg_max(year, (share, year)) || ' is on strata that never have a value, as in '
    || arg_max(place, (share, year)) || '. The others share it. Check the spelling.' as message
from shares
where share > 0
group by index_id
union all
select
    {{ about(kind="'no_weight'", index_id='years.index_id') }},
    'Index ' || years.index_id || ': its table has no weight, in some year, for '
    || count(distinct valued.stratum) || ' of its strata, such as ' || min(valued.stratum) || ' in '
    || arg_min(years.year, (valued.stratum, years.year))
    || '. They don''t count then. Add their rows, with 0 if that is meant.' as message
from years
inner join valued on years.index_key = valued.index_key
left join weights
    on
        years.index_key = weights.index_key
        and years.year = weights.year
        and valued.stratum = weights.stratum
where weights.stratum is null
group by years.index_id
union all
select
    {{ about(kind="'old'", index_id='latest.index_id', period='latest.year') }},
    'Index ' || latest.index_id || ': ' || latest.year || ' takes the weights of '
    || max(years.year) || ', which are over two years old. Add a later year to its table.'
        as message
from latest
inner join years on latest.index_key = years.index_key and latest.year >= years.year
group by latest.index_id, latest.year
having latest.year - max(years.year) > 2
union all
select
    {{ about(kind="'lost'", index_id='latest.index_id', period='latest.year') }},
    'Index ' || latest.index_id || ': ' || latest.year || ' was released with weights for '
    || {{ counted('count(*)', 'stratum', 'strata') }} || ' that it can no longer follow, such as '
    || arg_max(lost.stratum, (lost.weight, lost.stratum)) || '. That weight is imputed. If a name '
    || 'has changed, map it back with `derive`. Else restate the index.' as message
from latest
inner join {{ ref('int_strata_lost') }} as lost
    on latest.index_key = lost.index_key and latest.year = lost.year
group by latest.index_id, latest.year
union all
select
    {{ about(kind="'new'", index_id='latest.index_id', period='latest.year') }},
    'Index ' || latest.index_id || ': none of the strata that were released for ' || latest.year
    || ', such as ' || min(released.place) || ', is in the input now, so its weights are new. If '
    || 'names have changed, map them back with `derive`.' as message
from latest
inner join {{ ref('int_stratum_weights') }} as released
    on latest.index_key = released.index_key and latest.year = released.year
where released.source = 'replaced'
group by latest.index_id, latest.year
