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
)

select
    'Index ' || index_id || ': ' || {{ number_text('100 * max(share)') }} || '% of the weight of '
    || arg_max(year, (share, year)) || ' is on strata that never have a value, as in '
    || arg_max(place, (share, year)) || '. The others share it. Check the spelling.' as message
from shares
where share > 0
group by index_id
union all
select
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
