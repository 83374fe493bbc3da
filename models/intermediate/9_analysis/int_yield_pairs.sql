-- One row per index with `yield_against`, and the index of prices that it names. With a `problem`,
-- the two give no yields.
{{ config(materialized='ephemeral') }}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

counts as (
    select * from {{ ref('int_observation_counts') }}
    where exclusion is null
),

profiles as (
    select * from {{ ref('int_profiles_cleansed') }}
),

uses as (
    select
        counts.index_key,
        bool_and(profiles.deal = 'rent') as is_of_rents,
        bool_and(profiles.deal = 'sale') as is_of_sales,
        min(profiles.currency) as currency
    from counts
    inner join profiles on counts.profile_key = profiles.profile_key
    group by counts.index_key
)

select
    rents.index_id,
    rents.index_key,
    rents.yield_against as price_index_id,
    prices.index_key as price_index_key,
    prices.min_observations,
    rents.period_months as rent_months,
    prices.period_months as price_months,
    greatest(rents.period_months, prices.period_months) as period_months,
    case
        when prices.index_key is null then 'this build has no such index'
        when not rent_uses.is_of_rents then 'this index is not of rents alone'
        when not price_uses.is_of_sales then 'that index is not of sales alone'
        when rent_uses.currency != price_uses.currency then 'their currencies differ'
    end as problem
from indices as rents
left join indices as prices on rents.yield_against = prices.index_id and prices.input = 'records'
left join uses as rent_uses on rents.index_key = rent_uses.index_key
left join uses as price_uses on prices.index_key = price_uses.index_key
where rents.yield_against is not null
