-- One row per series and period, with the modelled values in place, and a lone value withheld.
-- Under `when_thin: carry`, a thin period that still has no value repeats the last.
with estimated as (
    select * from {{ ref('int_values_estimated') }}
),

indices as (
    select * from {{ source('loaded', 'indices') }}
),

-- An aggregate has taken its strata's modelled values already, and the estimates have the zones'.
modelled as (
    select modelled.*
    from {{ ref('int_values_modelled') }} as modelled
    inner join indices on modelled.index_key = indices.index_key
    where not indices.is_aggregated and not modelled.is_zone
),

valued as (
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

frozen as (
    select distinct
        index_id,
        segment_key
    from {{ ref('int_values_released') }}
    where is_frozen and index_value is not null
),

-- A value that is compared with no other is 100 whatever its prices. It stands only where the
-- whole index has just begun, or where the series has frozen values.
counted as (
    select
        valued.*,
        indices.has_sampling_error
        and frozen.index_id is null
        and count(valued.index_value) over (partition by valued.index_key, valued.segment) = 1
        and min(valued.period_no) over whole < max(valued.period_no) over whole as has_one_value,
        has_one_value and valued.index_value is not null as is_lone
    from valued
    inner join indices on valued.index_key = indices.index_key
    left join frozen
        on
            indices.index_id = frozen.index_id
            and {{ segment_key('valued.segment') }} = frozen.segment_key
    window whole as (partition by valued.index_key)
),

periods as (
    select
        {% for name in [
            'index_key', 'segment', 'period_no', 'observations', 'is_thin', 'is_suspended',
            'is_lone'
        ] %}
            {{ name }},
        {% endfor %}
        {% for name in [
            'base_period_no', 'index_value', 'level', 'direct_value', 'imputed_share'
        ] %}
            case when not has_one_value then {{ name }} end as {{ name }},
        {% endfor %}
        case when is_lone then 'suppressed' else status end as status,
        case
            when is_lone then 'No other period has a value, and a lone value is no index.' else note
        end as note
    from counted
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
    linked.is_lone,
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
