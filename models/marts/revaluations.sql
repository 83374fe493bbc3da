-- One row per row of `reference/holdings.csv`, carried along the published index, or valued by
-- the automated valuation model, or both.
with holdings as (
    select * from {{ source('loaded', 'holdings') }}
),

kinds as (
    select * from {{ ref('int_holdings_matched') }}
    where column_count = 0
),

modelled as (
    {% if is_enabled('hedonic') %}
        select * from {{ ref('int_avm_values') }}
        where {{ any_variant('has_avm') }} and line is not null
    {% else %}
        select
            {% for name in ['modelled_value', 'estimated_value', 'property_low', 'property_high'] %}
                cast(null as double) as {{ name }},
            {% endfor %}
            {% for name in ['sheet', 'obstacle', 'lacking', 'note'] %}
                cast(null as varchar) as {{ name }},
            {% endfor %}
            0 as line,
            false as is_blended
        where false
    {% endif %}
),

judged as (
    select
        holdings.*,
        kinds.index_id as built_id,
        kinds.period as target_period,
        carried.period,
        carried.period_no >= kinds.period_no as is_current,
        carried.segment,
        carried.series_key,
        carried.factor,
        carried.margin,
        carried.property_low,
        carried.property_high,
        carried.note,
        carried.range_note,
        case
            when holdings.problem is not null then holdings.problem
            when holdings.index_id is null then 'index_id is blank'
            when kinds.index_id is null then 'no index of this id is built'
            when not kinds.has_value
                then 'the index has no value' || coalesce(' in ' || kinds.period, '')
            when holdings.date is null then 'date is blank'
            when coalesce(holdings.value, 0) <= 0 then 'value is blank or not positive'
            else carried.obstacle
        end as obstacle
    from holdings
    left join kinds on holdings.kind_key = kinds.kind_key
    left join {{ ref('int_holdings_carried') }} as carried
        on
            holdings.kind_key = carried.kind_key
            and {{ period_no('holdings.date', 'kinds.period_months') }} = carried.period_no
),

-- A value from the period itself, or a later one, needs no second opinion.
based as (
    select
        judged.*,
        modelled.modelled_value,
        modelled.estimated_value as best_value,
        modelled.property_low as best_low,
        modelled.property_high as best_high,
        modelled.obstacle as model_obstacle,
        modelled.lacking,
        modelled.note as model_note,
        case when judged.obstacle is null then judged.value * judged.factor end as indexed_value,
        case
            when judged.obstacle is null and (judged.is_current or best_value is null)
                then 'indexed'
            when modelled.is_blended then 'blended'
            when best_value is not null then 'modelled'
        end as basis
    from judged
    left join modelled
        on judged.line = modelled.line and judged.sheet is not distinct from modelled.sheet
),

estimated as (
    select
        *,
        case when basis = 'indexed' then indexed_value else best_value end as estimated_value,
        case when basis != 'modelled' then margin end as index_margin
    from based
)

select
    property_id,
    coalesce(built_id, index_id) as index_id,
    case when obstacle is null then segment end as segment,
    case when obstacle is null then period when basis is not null then target_period end as period,
    estimated_value,
    estimated_value * exp(-index_margin) as ci_low,
    estimated_value * exp(index_margin) as ci_high,
    nullif(concat_ws(
        ' ',
        case
            when basis is null then 'Not revalued: ' || obstacle || '.'
            when basis != 'modelled' then note
            when problem is not null or date is not null or value is not null
                then 'No indexed value: ' || obstacle || '.'
        end,
        case when basis = 'indexed' then range_note else model_note end,
        'No modelled value: ' || model_obstacle || '.',
        'The model does without its ' || lacking || ', as blank or unknown.',
        case
            when basis is null then null
            when bad_balance is not null then 'No LTV: balance is ' || bad_balance || '.'
            when balance < 0 then 'No LTV: balance is negative.'
        end
    ), '') as note,
    date,
    value,
    line,
    {% for end in ['low', 'high'] %}
        case
            when basis = 'indexed' then estimated_value * exp(property_{{ end }})
            else best_{{ end }}
        end as property_{{ end }},
    {% endfor %}
    balance,
    case when balance >= 0 then balance / estimated_value end as ltv,
    attributes,
    indexed_value,
    modelled_value,
    basis,
    sheet,
    case when obstacle is null then series_key end as series_key
from estimated
order by sheet, line
