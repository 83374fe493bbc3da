-- One row per index with `valuation` and sale that its model learns from: the latest, in whole
-- days, up to the day that homes are valued on. They are untrimmed, as a loan book's homes are.
-- `indexed_value` is the property's previous price, carried along the headline for `months`.
{% set most_sales = 500000 %}

with targets as (
    {{ revaluation_targets() }}
),

indices as (
    select
        targets.index_key,
        targets.index_id,
        targets.period_months,
        targets.target_no,
        coalesce(settings.revalue_to, settings.as_of) as last_date
    from targets
    cross join {{ source('loaded', 'settings') }} as settings
    inner join {{ source('loaded', 'variants') }} as variants
        on targets.index_key = variants.index_key
    where variants.has_avm and targets.has_value
),

headlines as (
    select
        indices.index_key,
        linked.period_no,
        linked.index_value
    from {{ ref('int_values_linked') }} as linked
    inner join indices on linked.index_id = indices.index_id
    where linked.segment = 'all' and linked.index_value > 0
),

sales as (
    select
        {% for name in ['index_key', 'record_key', 'cell_key', 'period_no', 'date', 'price'] %}
            observations.{{ name }},
        {% endfor %}
        indices.period_months,
        indices.target_no,
        headlines.index_value,
        profiles.market_key,
        case when placeholders.property_id is null then records.property_id end as property_id
    from {{ ref('int_observations_measured') }} as observations
    inner join indices on observations.index_key = indices.index_key
    left join headlines
        on
            observations.index_key = headlines.index_key
            and observations.period_no = headlines.period_no
    {{ join_property_and_screen() }}
    where
        {{ any_variant('has_avm') }}
        -- A price that is only far from the fit may be true.
        and coalesce(screened.exclusion, 'screen_fit') = 'screen_fit'
        and observations.exclusion is null
        and observations.period_no <= indices.target_no
        and observations.date <= indices.last_date
),

days as (
    select
        index_key,
        date,
        sum(count(*)) over (partition by index_key order by date desc) - count(*) as later_count
    from sales
    group by index_key, date
),

paired as (
    select
        *,
        (period_no - lag(period_no) over history) * period_months as months,
        index_value * lag(price / index_value) over history as indexed_value
    from sales
    window history as (partition by index_key, market_key, property_id order by date, price)
)

select
    paired.index_key,
    paired.cell_key,
    records.profile_key,
    paired.property_id,
    paired.date,
    paired.price,
    cast(paired.target_no - paired.period_no as integer) as periods_ago,
    -- A property's sales share a fold, and so do the copies of one deal.
    {{ uniform_draw(stable_hash([
        'paired.property_id',
        'case when paired.property_id is null then paired.date end',
        'case when paired.property_id is null then paired.price end'
    ]), 0) }} as fold_draw,
    cast(paired.months as integer) as months,
    case when paired.property_id is not null and paired.months > 0 then paired.indexed_value end
        as indexed_value,
    {% for name in ['area_sqm', 'area_sqft', 'latitude', 'longitude', 'numbers'] %}
        records.{{ name }},
    {% endfor %}
    profiles.profile_numbers
from paired
inner join days on paired.index_key = days.index_key and paired.date = days.date
inner join {{ ref('int_records_checked') }} as records on paired.record_key = records.record_key
inner join {{ ref('int_profiles_cleansed') }} as profiles
    on records.profile_key = profiles.profile_key
where days.later_count < {{ most_sales }}
