-- One row per series and period, with the modelled values in place.
-- Under `when_thin: carry`, a thin period that still has no value repeats the last.
with estimated as (
    select * from {{ ref('int_values_estimated') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

-- An aggregate has taken its strata's modelled values already.
modelled as (
    select modelled.*
    from {{ ref('int_values_modelled') }} as modelled
    inner join indices on modelled.index_key = indices.index_key
    where not indices.is_aggregated
),

periods as (
    select
        estimated.index_key,
        estimated.segment,
        coalesce(
            max(modelled.base_period_no) over (partition by estimated.index_key, estimated.segment),
            estimated.base_period_no
        ) as base_period_no,
        estimated.period_no,
        estimated.observations,
        {% for name in ['index_value', 'level', 'status', 'note'] %}
            case
                when modelled.period_no is null then estimated.{{ name }} else modelled.{{ name }}
            end as {{ name }},
        {% endfor %}
        modelled.direct_value,
        estimated.imputed_share,
        estimated.is_thin,
        estimated.is_suspended
    from estimated
    left join modelled
        on
            estimated.index_key = modelled.index_key
            and estimated.segment = modelled.segment
            and estimated.period_no = modelled.period_no
),

linked as (
    select
        periods.*,
        indices.period_months,
        case
            when
                periods.index_value is null and periods.is_thin and not periods.is_suspended
                and array_contains(indices.when_thin, 'carry')
                then
                    max(case when periods.index_value is not null then periods.period_no end) over (
                        partition by periods.index_key, periods.segment order by periods.period_no
                    )
        end as carried_period_no
    from periods
    inner join indices on periods.index_key = indices.index_key
)

select
    linked.index_key,
    linked.segment,
    linked.base_period_no,
    linked.period_no,
    linked.observations,
    coalesce(linked.index_value, carried.index_value) as index_value,
    coalesce(carried.level, linked.level) as level,
    linked.imputed_share,
    case when carried.period_no is null then linked.status else 'carried' end as status,
    linked.direct_value,
    linked.is_thin,
    linked.is_suspended,
    nullif(concat_ws(
        ' ',
        linked.note,
        'The value of ' || {{ period_label('carried.period_no', 'linked.period_months') }}
        || ' is carried.'
    ), '') as note
from linked
left join periods as carried
    on
        linked.index_key = carried.index_key
        and linked.segment = carried.segment
        and linked.carried_period_no = carried.period_no
