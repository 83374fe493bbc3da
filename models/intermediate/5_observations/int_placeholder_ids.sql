-- One row per `property_id` with more deals than a property can have, such as 0 or UNKNOWN.
-- Where every id has many, as in a file of yearly renewals, one must also stand out from the rest.
with deals as (
    select
        profiles.market_key,
        profiles.deal,
        records.property_id,
        count(*) as deal_count,
        (max(records.date) - min(records.date)) / 365 as years
    from {{ ref('int_records_screened') }} as records
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on records.profile_key = profiles.profile_key
    inner join {{ ref('property_indices', 'evidence_kinds') }} as kinds
        on profiles.evidence = kinds.evidence
    where
        (
            {{ any_variant("screen and (method = 'repeat_sales' or supersede_days is not null)") }}
            or {{ any_variant('has_avm') }}
            or {{ any_row(source('loaded', 'holding_kinds')) }}
        )
        and records.exclusion is null
        and records.property_id is not null
        and kinds.is_completed
    group by profiles.market_key, profiles.deal, records.property_id
),

totals as materialized (
    select
        market_key,
        deal,
        count(*) as id_count,
        sum(deal_count) as deal_count
    from deals
    group by market_key, deal
)

select
    deals.market_key,
    deals.deal,
    deals.property_id
from deals
inner join totals on deals.market_key = totals.market_key and deals.deal = totals.deal
where
    deals.deal_count > 6 + deals.years * case when deals.deal = 'rent' then 2 else 0.5 end
    and deals.deal_count * (totals.id_count - 1) >= 4 * (totals.deal_count - deals.deal_count)
