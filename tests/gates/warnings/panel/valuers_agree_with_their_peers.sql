-- Flagged returns stay in the index: the committee decides. A stated yield that is far from the
-- return's own rent over its value points to a yearly rent, or to a figure per m².
{{ config(enabled=is_enabled('panel')) }}

{% set widest_ratio = 1.5 %}

select
    {{ about(kind="'valuer'", subject='valuer || city') }},
    'The valuer ' || valuer || ' in ' || city || ' needs a look: ' || concat_ws(
        '; ',
        case
            when is_biased
                then 'biased by ' || concat_ws(
                    ' and ',
                    round(value_bias_pct, 1) || '% in values',
                    round(rent_bias_pct, 1) || '% in rents'
                )
        end,
        nullif(far_out_count, 0) || ' return(s) far from their peers''',
        nullif(stale_count, 0) || ' return(s) unchanged for long'
    ) || '. See panel_returns.' as message
from {{ ref('panel_valuers') }}
where is_biased or far_out_count > 0 or stale_count > 0
union all
select
    {{ about(kind="'yields'", subject='valuations.file') }},
    valuations.file || ': in ' || count(*) || ' return(s) the yield doesn''t fit the rent and the '
    || 'value, the first on line ' || min(valuations.line) || '. The rent and the value are used.'
        as message
from {{ ref('int_panel_returns_compared') }} as returns
inner join {{ ref('int_valuations_screened') }} as valuations
    on returns.valuation_key = valuations.valuation_key
where
    abs(ln(12 * returns.rent * returns.net_share / returns.value / returns.net_initial_yield))
    > ln({{ widest_ratio }})
group by valuations.file
