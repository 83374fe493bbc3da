-- One row per aggregated variant, segment and period in which it has weight: the weighted mean of
-- its strata's changes since the link. The link at which a segment starts has the coming weights.
with filled as (
    select * from {{ ref('int_strata_filled') }}
),

terms as (
    {% for weight, ratio in [('weight', 'value / link_value'), ('next_weight', '1e0')] %}
        select
            index_key,
            stratum,
            period_no,
            {{ 'false' if loop.first else 'true' }} as is_link,
            {{ weight }} as weight, -- noqa: AL09
            {{ ratio }} as ratio
        from filled
        where {{ weight }} > 0
        {{ 'union all' if loop.first }}
    {% endfor %}
),

scales as (
    select
        index_key,
        max(weight) as weight
    from terms
    group by index_key
),

{% set share = 'terms.weight / scales.weight' %}
means as (
    select
        terms.index_key,
        segments.segment,
        terms.period_no,
        terms.is_link,
        {{ steady_sum(share, 90) }} as scaled_weight,
        scaled_weight * scales.weight as weight,
        {{ steady_sum(share ~ ' * terms.ratio', 90) }} / scaled_weight as ratio,
        {{ steady_sum('case when own.index_value is null then ' ~ share ~ ' else 0 end', 90) }}
        / scaled_weight as imputed_share,
        coalesce(sum(own.observations) filter (where own.index_value is not null), 0)
            as observations,
        case when bool_or(own.status = 'ok') then 'ok' else coalesce(min(own.status), 'imputed') end
            as status
    from terms
    inner join scales on terms.index_key = scales.index_key
    inner join {{ ref('int_stratum_segments') }} as segments
        on terms.index_key = segments.index_key and terms.stratum = segments.stratum
    left join {{ ref('int_stratum_estimates') }} as own
        on
            terms.index_key = own.index_key
            and terms.stratum = own.stratum
            and terms.period_no = own.period_no
    where segments.is_within
    group by terms.index_key, segments.segment, terms.period_no, terms.is_link, scales.weight
)

select * from means
qualify
    not is_link
    or row_number() over (partition by index_key, segment order by period_no, is_link) = 1
