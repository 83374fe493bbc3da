{#
    One row per index, with the period that its holdings are carried to: that of `revalue_to`, or
    else the last with a value that isn't provisional, or else with any.
#}
{% macro revaluation_targets() %}
    select
        indices.index_key,
        indices.index_id,
        indices.period_months,
        settings.revalue_to is not null as is_chosen,
        {{ property_indices.period_no('settings.revalue_to', 'indices.period_months') }} as chosen_no,
        coalesce(
            chosen_no,
            max(linked.period_no) filter (where not linked.is_provisional),
            max(linked.period_no)
        ) as target_no,
        coalesce(bool_or(linked.period_no = coalesce(chosen_no, linked.period_no)), false)
            as has_value
    from {{ ref('int_indices_published') }} as indices
    cross join {{ source('loaded', 'settings') }} as settings
    left join {{ ref('int_values_linked') }} as linked
        on indices.index_id = linked.index_id and linked.index_value is not null
    group by indices.index_key, indices.index_id, indices.period_months, settings.revalue_to
{% endmacro %}


{# Joins `observations` to their `records`, `profiles`, `placeholders` and `screened` exclusions. #}
{% macro join_property_and_screen() %}
    inner join {{ ref('int_records_checked') }} as records
        on observations.record_key = records.record_key
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on observations.profile_key = profiles.profile_key
    left join {{ ref('int_placeholder_ids') }} as placeholders
        on
            profiles.market_key = placeholders.market_key
            and profiles.deal = placeholders.deal
            and records.property_id = placeholders.property_id
    left join {{ ref('int_screen_exclusions') }} as screened
        on
            observations.index_key = screened.index_key
            and observations.record_key = screened.record_key
{% endmacro %}


{#
    The totals of `holdings` for each index and band of loan to value, and for each value of the
    column `key`. A band holds its upper end, so a loan of exactly 80% is in `70% to 80%`.
#}
{% macro ltv_bands(holdings, key=none) %}
    {% set within = key ~ ',' if key else '' %}
    {% set edges = [50, 60, 70, 80, 90, 100] %}
    {#- A larger amount is a mistake, and would overflow the exact sums. #}
    {% set most = '1e21' %}

    with banded as (
        select
            {{ within }}
            coalesce(index_id, '') as index_id,
            case
                when estimated_value is null then {{ edges | length + 3 }}
                when ltv is null then {{ edges | length + 2 }}
                {% for edge in edges %}
                    when round(ltv, 12) <= {{ edge / 100 }} then {{ loop.index }}
                {% endfor %}
                else {{ edges | length + 1 }}
            end as band_no,
            count(*) as holdings,
            count(estimated_value) as revalued,
            sum(case when value between 0 and {{ most }} then {{ property_indices.exact_money('value') }} end) as value,
            sum(case when estimated_value < {{ most }} then {{ property_indices.exact_money('estimated_value') }} end)
                as estimated_value,
            sum(case when balance between 0 and {{ most }} then {{ property_indices.exact_money('balance') }} end)
                as balance
        from {{ holdings }}
        group by {{ within }} coalesce(index_id, ''), band_no
    ),

    totals as (
        select
            {{ within }}
            index_id,
            coalesce(band_no, 0) as band_no,
            sum(holdings) as holdings,
            sum(revalued) as revalued,
            sum(value) as value,
            sum(estimated_value) as estimated_value,
            sum(balance) as balance,
            sum(balance) filter (where band_no <= {{ edges | length + 1 }}) as rated_balance,
            sum(estimated_value) filter (where band_no <= {{ edges | length + 1 }}) as rated_value
        from banded
        group by {{ within }} cube(index_id, band_no)
        having count(*) > 0
    )

    select
        {{ within }}
        index_id,
        case band_no
            when 0 then 'all'
            when 1 then 'up to {{ edges[0] }}%'
            {% for edge in edges[1:] %}
                when {{ loop.index + 1 }} then '{{ edges[loop.index0] }}% to {{ edge }}%'
            {% endfor %}
            when {{ edges | length + 1 }} then 'over {{ edges[-1] }}%'
            when {{ edges | length + 2 }} then 'no balance'
            else 'not revalued'
        end as ltv_band,
        cast(band_no as integer) as band_no,
        cast(holdings as bigint) as holdings,
        cast(revalued as bigint) as revalued,
        cast(value as double) as value,
        cast(estimated_value as double) as estimated_value,
        cast(balance as double) as balance,
        cast(rated_balance as double) / nullif(cast(rated_value as double), 0) as ltv
    from totals
    order by {{ within }} index_id nulls first, band_no
{% endmacro %}
