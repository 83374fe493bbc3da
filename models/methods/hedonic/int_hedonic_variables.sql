-- One row per hedonic index and candidate variable, with whether its regressions use it and why.
with variants as (
    select * from {{ source('loaded', 'variants') }}
    where method = 'hedonic'
),

variables as (
    select * from {{ ref('int_variable_coverage') }}
    where term not in ('ln(price)', 'price')
),

stand_ins as (
    select * from {{ source('loaded', 'stand_ins') }}
),

cell_values as (
    select * from {{ ref('int_cell_values') }}
    where role = 'level'
),

-- A stand-in waits until every variable that it can replace is dropped.
replacements as (
    select
        stand_ins.index_key,
        stand_ins.field,
        string_agg(variables.term, ', ' order by variables.position) as replaced,
        coalesce(bool_and(variables.is_dropped), false) as is_needed
    from stand_ins
    left join variables
        on stand_ins.index_key = variables.index_key and stand_ins.replaces = variables.term
    group by stand_ins.index_key, stand_ins.field
),

level_counts as (
    select
        index_key,
        field,
        count(distinct value_key) as level_count
    from cell_values
    group by index_key, field
)

select
    variables.index_key,
    variables.kind,
    variables.position,
    variables.term,
    level_counts.level_count,
    variables.loss_note is not null as is_lost,
    coalesce(variables.kind = 'label' and variables.term = variants.cluster_by, false)
        as is_cluster,
    case
        when variables.kind = 'label' and not variables.is_dropped
            then list_position(variants.places, variables.term)
    end as place_no,
    not variables.is_dropped and case
        when replacements.is_needed is not null then replacements.is_needed
        when variables.kind = 'label' then array_contains(variants.categorical, variables.term)
        -- An indicator is of use only beside its number, and if some record lacks that.
        else coalesce(not indicated.is_dropped and indicated.missing_share > 0, true)
    end as is_used,
    case
        when not replacements.is_needed then null
        when variables.loss_note is not null then variables.loss_note
        when variables.is_dropped and variables.missing_share = 1
            then variables.term || ' is dropped: the input lacks it.'
        when variables.is_dropped and variables.missing_share > 0.2
            then
                variables.term || ' is dropped: '
                || cast(ceil(100 * variables.missing_share) as integer) || '% of records lack it.'
        when variables.is_dropped
            then
                variables.term || ' is dropped: every record of '
                || {{ period_label('variables.missing_period_no', 'variants.period_months') }}
                || ' lacks it.'
        when replacements.is_needed
            then variables.term || ' stands in for ' || replacements.replaced || '.'
    end as note
from variables
inner join variants on variables.index_key = variants.index_key
left join replacements
    on
        variables.index_key = replacements.index_key
        and variables.kind = 'label'
        and variables.term = replacements.field
left join variables as indicated
    on
        variables.index_key = indicated.index_key
        and variables.term = 'missing(' || indicated.term || ')'
        and indicated.kind = 'number'
left join level_counts
    on
        variables.index_key = level_counts.index_key
        and variables.kind = 'label'
        and variables.term = level_counts.field
