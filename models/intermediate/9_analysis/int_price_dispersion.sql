-- One row per index that has holdings, and span of time: how far single prices stray from the
-- headline over that span, in logs. It is measured on resales, untrimmed, of a bounded sample of
-- properties. Without enough of those, it is measured between sales of like properties.
{% set most_records = 200000 %}
{% set fewest_pairs = 40 %}
{% set fewest_pairs_of_a_span = 200 %}
{% set area_band = 0.1 %}
{% set has_holdings = any_row(source('loaded', 'holding_kinds')) %}

with indices as (
    select * from {{ ref('int_indices_published') }}
    where
        {{ fold('index_id') }} in (
            select {{ fold('kinds.index_id') }}
            from {{ source('loaded', 'holding_kinds') }} as kinds
        )
),

sampling as (
    select
        index_key,
        cast(ceil(sum(record_count) / {{ most_records }}) as bigint) as one_in
    from {{ ref('int_observation_counts') }}
    group by index_key
),

headlines as (
    select
        indices.index_key,
        indices.period_months,
        linked.period_no,
        linked.index_value * linked.rescale as index_value
    from {{ ref('int_values_linked') }} as linked
    inner join indices on linked.index_id = indices.index_id
    where linked.segment = 'all' and linked.index_value > 0
),

-- `draw` stands for a record whatever the order of the files, and on any engine.
sales as (
    select
        observations.index_key,
        observations.period_no * headlines.period_months as month_no,
        ln(observations.price / headlines.index_value) as log_price,
        records.date,
        records.property_id is not null and placeholders.property_id is null as has_property,
        {{ fingerprint(['profiles.market_key', 'records.property_id']) }} as property_key,
        {{ fingerprint([
            'profiles.market', 'profiles.region', 'profiles.city', 'profiles.community',
            'profiles.building', 'profiles.category', 'profiles.subtype', 'profiles.deal',
            'floor(ln(observations.area_sqm) / ' ~ area_band ~ ')'
        ]) }} as like_key,
        {{ stable_hash([
            'records.record_id', 'records.date', 'records.price', 'records.area_sqm'
        ]) }} as draw
    from {{ ref('int_observations_measured') }} as observations
    inner join headlines
        on
            observations.index_key = headlines.index_key
            and observations.period_no = headlines.period_no
    inner join sampling on observations.index_key = sampling.index_key
    {{ join_property_and_screen() }}
    where
        {{ has_holdings }}
        -- A price that is only far from the fit may be true, and is then part of the scatter.
        and coalesce(screened.exclusion, 'screen_fit') = 'screen_fit'
        and observations.exclusion is null
        and case
            when sampling.one_in = 1 then 0
            when has_property then {{ uniform_draw(stable_hash(['records.property_id']), 0) }}
            else {{ uniform_draw('draw', 0) }}
        end * sampling.one_in < 1
),

pairs as (
    select
        index_key,
        true as is_resale,
        month_no - lag(month_no) over history as months,
        log_price - lag(log_price) over history as error
    from sales
    where has_property
    window history as (partition by index_key, property_key order by date, log_price)
    qualify months > 0
    union all
    select
        index_key,
        false as is_resale,
        0 as months,
        log_price - lag(log_price) over history as error
    from sales
    window history as (partition by index_key, like_key order by month_no, draw, log_price)
    qualify error is not null
),

spans as (
    select
        bounds.first_month,
        bounds.last_month
    from (values (0, 11), (12, 35), (36, 71), (72, 999999)) as bounds (first_month, last_month)
),

-- A span has its own range if it has enough resales. A row with no span is of all the pairs.
ranges as (
    select
        pairs.index_key,
        pairs.is_resale,
        spans.first_month,
        count(*) as pair_count,
        percentile_cont(0.025) within group (order by pairs.error) as low,
        percentile_cont(0.975) within group (order by pairs.error) as high
    from pairs
    inner join spans on pairs.months between spans.first_month and spans.last_month
    group by pairs.index_key, pairs.is_resale, rollup(spans.first_month)
    having
        count(*) >= case
            when spans.first_month is null then {{ fewest_pairs }} else {{ fewest_pairs_of_a_span }}
        end
)

select
    ranges.index_key,
    spans.first_month,
    spans.last_month,
    ranges.is_resale,
    ranges.pair_count,
    least(ranges.low, 0) as low,
    greatest(ranges.high, 0) as high
from ranges
inner join spans on coalesce(ranges.first_month, spans.first_month) = spans.first_month
qualify row_number() over (
    partition by ranges.index_key, spans.first_month
    order by ranges.is_resale desc, ranges.first_month nulls last
) = 1
