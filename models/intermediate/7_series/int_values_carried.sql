-- One row per series and period, with the modelled values in place, and a lone value withheld.
-- Under `when_thin: carry`, a thin period that still has no value repeats the last.
with estimated as not materialized (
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

valued as not materialized (
    select
        estimated.index_key,
        estimated.segment,
        estimated.base_period_no,
        modelled.base_period_no as modelled_base_no,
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

series as (
    select
        valued.index_key,
        valued.segment,
        max(valued.modelled_base_no) as modelled_base_no,
        count(valued.index_value) = 1
        and min(min(valued.period_no)) over whole < max(max(valued.period_no)) over whole
            as has_one_value
    from valued
    group by valued.index_key, valued.segment
    window whole as (partition by valued.index_key)
),

-- A value that is compared with no other is 100 whatever its prices. It stands only where the
-- whole index has just begun, or where the series has frozen values.
judged as (
    select
        series.index_key,
        series.segment,
        series.modelled_base_no,
        series.has_one_value and indices.has_sampling_error and frozen.index_id is null
            as is_withheld
    from series
    inner join indices on series.index_key = indices.index_key
    left join frozen
        on
            indices.index_id = frozen.index_id
            and {{ segment_key('series.segment') }} = frozen.segment_key
),

periods as not materialized (
    select
        {% for name in [
            'index_key', 'segment', 'period_no', 'observations', 'is_thin', 'is_suspended'
        ] %}
            valued.{{ name }},
        {% endfor %}
        {% for name in ['index_value', 'level', 'direct_value', 'imputed_share'] %}
            case when not judged.is_withheld then valued.{{ name }} end as {{ name }},
        {% endfor %}
        case
            when not judged.is_withheld
                then coalesce(judged.modelled_base_no, valued.base_period_no)
        end as base_period_no,
        judged.is_withheld and valued.index_value is not null as is_lone,
        case when is_lone then 'suppressed' else valued.status end as status,
        case
            when is_lone then 'No other period has a value, and a lone value is no index.'
            else valued.note
        end as note
    from valued
    inner join judged on valued.index_key = judged.index_key and valued.segment = judged.segment
),

carried as (
    select
        periods.index_key,
        periods.segment,
        periods.period_no,
        indices.period_months,
        {% for name in ['period_no', 'index_value', 'level'] %}
            arg_max_null(periods.{{ name }}, periods.period_no)
            filter (where periods.index_value is not null) over earlier as last_{{ name }},
        {% endfor %}
        periods.index_value is null and periods.is_thin and not periods.is_suspended as is_wanted
    from periods
    inner join indices on periods.index_key = indices.index_key
    where array_contains(indices.when_thin, 'carry')
    window earlier as (partition by periods.index_key, periods.segment order by periods.period_no)
    qualify is_wanted and last_period_no is not null
)

select
    periods.index_key,
    periods.segment,
    periods.base_period_no,
    periods.period_no,
    periods.observations,
    coalesce(periods.index_value, carried.last_index_value) as index_value,
    coalesce(carried.last_level, periods.level) as level,
    periods.imputed_share,
    case when carried.period_no is null then periods.status else 'carried' end as status,
    periods.direct_value,
    periods.is_thin,
    periods.is_suspended,
    periods.is_lone,
    nullif(concat_ws(
        ' ',
        periods.note,
        'The value of ' || {{ period_label('carried.last_period_no', 'carried.period_months') }}
        || ' is carried.'
    ), '') as note
from periods
left join carried
    on
        periods.index_key = carried.index_key
        and periods.segment = carried.segment
        and periods.period_no = carried.period_no
