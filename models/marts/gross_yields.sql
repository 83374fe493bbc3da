-- One row per index with `yield_against`, community, category and period that has both rents and
-- prices: the median annual rent per sq ft over the median price per sq ft.
with pairs as (
    select * from {{ ref('int_yield_pairs') }}
    where problem is null
),

observations as not materialized (
    select * from {{ ref('int_observations') }}
    where exclusion is null
),

profiles as (
    select
        profile_key,
        community,
        category,
        dense_rank() over (order by community, category) as place_key
    from {{ ref('int_profiles_cleansed') }}
    where community is not null and category is not null
),

places as (
    select distinct
        place_key,
        community,
        category
    from profiles
),

sides as (
    {% for side, key in [('rent', 'index_key'), ('price', 'price_index_key')] %}
        select
            index_key as pair_key,
            {{ key }} as index_key, -- noqa: AL09
            {{ side }}_months as own_months,
            period_months
        from pairs
        {{ "union all" if not loop.last }}
    {% endfor %}
),

measured as not materialized (
    select
        sides.pair_key,
        sides.index_key,
        profiles.place_key,
        cast(floor(observations.period_no * sides.own_months / sides.period_months) as integer)
            as period_no,
        observations.price / observations.area_sqft as value
    from observations
    inner join sides on observations.index_key = sides.index_key
    inner join profiles on observations.profile_key = profiles.profile_key
    where observations.area_sqft > 0
),

ranked as (
    {{ order_statistics(
        'measured', ['pair_key', 'index_key', 'place_key', 'period_no'], middle_ranks()
    ) }}
),

medians as (
    select
        *,
        (below_middle + above_middle) / 2 as per_sqft
    from ranked
)

select
    pairs.index_id,
    pairs.price_index_id,
    places.community,
    places.category,
    {{ period_label('rents.period_no', 'pairs.period_months') }} as period,
    rents.per_sqft as rent_per_sqft,
    prices.per_sqft as price_per_sqft,
    case
        when least(rents.row_count, prices.row_count) >= pairs.min_observations
            then 100 * rents.per_sqft / prices.per_sqft
    end as gross_yield_pct,
    rents.row_count as rent_observations,
    prices.row_count as price_observations
from pairs
inner join medians as rents
    on pairs.index_key = rents.pair_key and pairs.index_key = rents.index_key
inner join medians as prices
    on
        pairs.index_key = prices.pair_key
        and pairs.price_index_key = prices.index_key
        and rents.place_key = prices.place_key
        and rents.period_no = prices.period_no
inner join places on rents.place_key = places.place_key
order by pairs.index_id, places.community, places.category, rents.period_no
