-- One row per backtested series: how far its training variant misses the held-out records.
-- Rivals, the series of one segment and one `where`, are scored on the records that they can all
-- predict. One that predicts under half as many as the best would spoil the test, and stands apart.
{% set quick_resale_days = 365 %}
{% set fewest_months_apart = 6 %}
{% set area_band = 0.1 %}
{% set fewest_resales = 30 %}

with variants as (
    select * from {{ source('loaded', 'variants') }}
    where role = 'training'
),

estimates as (
    select * from {{ ref('int_estimates') }}
    where index_value is not null and index_key in (select variants.index_key from variants)
),

-- Before the limits and the trim, so that indices which differ in those face the same test.
observations as not materialized (
    select
        observations.index_key,
        segments.segment,
        observations.record_key,
        observations.period_no,
        records.date,
        {{ period_no('records.date', 1) }} as month_no,
        ln(observations.price) as log_price,
        withheld.exclusion is not null as is_held_out,
        profiles.market_key,
        records.property_id,
        {{ fingerprint([
            'profiles.market', 'profiles.region', 'profiles.city', 'profiles.community',
            'profiles.building', 'profiles.category', 'profiles.subtype', 'profiles.deal',
            'floor(ln(observations.area_sqm) / ' ~ area_band ~ ')'
        ]) }} as like_key
    from {{ ref('int_observations_measured') }} as observations
    inner join variants on observations.index_key = variants.index_key
    inner join {{ ref('int_records_screened') }} as records
        on observations.record_key = records.record_key
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on observations.profile_key = profiles.profile_key
    inner join {{ ref('int_cell_segments') }} as segments
        on observations.index_key = segments.index_key and observations.cell_key = segments.cell_key
    left join {{ ref('int_observations_withheld') }} as withheld
        on
            observations.index_key = withheld.index_key
            and observations.record_key = withheld.record_key
    where
        {{ any_variant("role = 'training'") }}
        and (
            observations.exclusion is null
            or observations.exclusion = 'lacks_area'
            or observations.exclusion like 'limit%'
        )
),

held_out as (
    select
        *,
        case when property_id is not null then lag(date) over history end as earlier_date,
        lag(period_no) over history as earlier_period_no,
        lag(log_price) over history as earlier_log_price
    from observations
    where is_held_out
    window history as (
        partition by index_key, segment, market_key, property_id
        order by date, log_price, like_key, record_key
    )
),

-- A quick resale is often a renovation, which would reward an index that takes it for the market.
tested as (
    select * from held_out
    where earlier_date is null or date - earlier_date > {{ quick_resale_days }}
),

likes as (
    select
        index_key,
        segment,
        like_key,
        month_no,
        period_no,
        {{ exact_mean('log_price') }} as log_price
    from observations
    where not is_held_out
    group by index_key, segment, like_key, month_no, period_no
),

pairs as (
    select
        index_key,
        segment,
        record_key,
        true as is_resale,
        period_no,
        earlier_period_no,
        log_price - earlier_log_price as log_change
    from tested
    where earlier_date is not null
    union all
    select
        tested.index_key,
        tested.segment,
        tested.record_key,
        false as is_resale,
        tested.period_no,
        likes.period_no as earlier_period_no,
        tested.log_price - likes.log_price as log_change
    from tested
    {{ join_latest() }} likes
        on
            tested.index_key = likes.index_key
            and tested.segment = likes.segment
            and tested.like_key = likes.like_key
            and tested.month_no - {{ fewest_months_apart }} >= likes.month_no
),

-- How far an earlier price misses the record's when it is carried along the index. It is the
-- property's own, or its likes'. Which it is depends on dates, never on the index's periods.
predictions as materialized (
    select
        pairs.index_key,
        pairs.segment,
        pairs.record_key,
        pairs.is_resale,
        abs(pairs.log_change - ln(at_sale.index_value / before_sale.index_value)) as error
    from pairs
    left join estimates as at_sale
        on
            pairs.index_key = at_sale.index_key
            and pairs.segment = at_sale.segment
            and pairs.period_no = at_sale.period_no
    left join estimates as before_sale
        on
            pairs.index_key = before_sale.index_key
            and pairs.segment = before_sale.segment
            and pairs.earlier_period_no = before_sale.period_no
),

conditions as (
    select
        index_key,
        concat_ws(chr(31), field, is_excluded, coalesce({{ fold('value') }}, '')) as term
    from {{ source('loaded', 'index_filters') }}
    union distinct
    select
        index_key,
        concat(field, ' from ', min_value, ' to ', max_value) as term
    from {{ source('loaded', 'index_numbers') }}
    where role = 'range'
),

scopes as (
    select
        index_key,
        {{ set_fingerprint(['term']) }} as scope_key
    from conditions
    group by index_key
),

counts as (
    select
        predictions.index_key,
        predictions.segment,
        predictions.is_resale,
        scopes.scope_key,
        count(*) as pair_count,
        count(predictions.error) as predicted_count
    from predictions
    inner join scopes on predictions.index_key = scopes.index_key
    group by predictions.index_key, predictions.segment, predictions.is_resale, scopes.scope_key
),

series as (
    select
        *,
        2 * predicted_count >= max(predicted_count) over (
            partition by scope_key, segment, is_resale
        ) as is_rival
    from counts
    qualify is_resale = (
        max(case when is_resale then pair_count else 0 end) over (partition by scope_key, segment)
        >= {{ fewest_resales }}
    )
),

rivalled as (
    select
        *,
        count(case when is_rival then 1 end) over (partition by scope_key, segment) as rival_count
    from series
),

shared as (
    select
        rivalled.*,
        count(case when rivalled.is_rival then predictions.error end) over (
            partition by rivalled.scope_key, rivalled.segment, predictions.record_key
        ) as predicting_count,
        case
            when not rivalled.is_rival or predicting_count = rivalled.rival_count
                then predictions.error
        end as error
    from predictions
    inner join rivalled
        on
            predictions.index_key = rivalled.index_key
            and predictions.segment = rivalled.segment
            and predictions.is_resale = rivalled.is_resale
)

select
    variants.main_key as index_key,
    shared.segment,
    shared.is_resale,
    shared.is_rival,
    shared.rival_count,
    shared.pair_count,
    count(shared.error) as scored_count,
    median(shared.error) as value
from shared
inner join variants on shared.index_key = variants.index_key
group by
    variants.main_key, shared.segment, shared.is_resale, shared.is_rival, shared.rival_count,
    shared.pair_count
