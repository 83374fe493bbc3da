-- `revaluation_summary` for each scenario. A holding takes the change of the narrowest segment that
-- it lies in, whichever series it followed. Of two as narrow, it takes the lower.
{% set has_scenarios = any_row(source('loaded', 'scenarios')) %}
{% set stressed %}
    (
        with changes as (
            select
                scenarios.scenario,
                matches.kind_key,
                1 + scenarios.change_pct / 100 as factor
            from {{ source('loaded', 'scenarios') }} as scenarios
            inner join {{ ref('int_holdings_matched') }} as matches
                on
                    coalesce(scenarios.index_id, matches.index_id) = matches.index_id
                    and scenarios.segment_key
                    = {{ segment_key('coalesce(matches.segment, matches.asked_segment)') }}
            qualify row_number() over (
                partition by scenarios.scenario, matches.kind_key
                order by matches.column_count desc, scenarios.index_id is null asc, factor asc
            ) = 1
        )

        select
            names.scenario,
            revalued.index_id,
            revalued.value,
            revalued.balance,
            revalued.estimated_value * coalesce(changes.factor, 1) as estimated_value,
            revalued.ltv / coalesce(changes.factor, 1) as ltv
        from {{ ref('revaluations') }} as revalued
        inner join {{ source('loaded', 'holdings') }} as holdings
            on revalued.line = holdings.line and revalued.sheet is not distinct from holdings.sheet
        cross join (select distinct scenario from {{ source('loaded', 'scenarios') }}) as names
        left join changes
            on names.scenario = changes.scenario and holdings.kind_key = changes.kind_key
        where {{ has_scenarios }}
    ) as stressed
{% endset %}

{{ ltv_bands(stressed, 'scenario') }}
