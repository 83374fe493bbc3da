-- One row per published index and deal that its volumes count: those in its scope but for bulk
-- sales, before limits, trim and outliers.
{{ config(materialized='view') }}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

-- Only a record that the index leaves out can be in another currency, and it can't be summed.
in_other_currency as (
    select
        currencies.index_key,
        profiles.profile_key
    from {{ ref('int_index_currencies') }} as currencies
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on currencies.currency != profiles.currency
),

bulk_sales as (
    select * from {{ ref('int_screen_exclusions') }}
    where {{ any_variant('screen') }} and exclusion = 'screen_bulk'
)

select
    observations.index_key,
    observations.profile_key,
    observations.cell_key,
    observations.period_no,
    observations.price
from {{ ref('int_observations_measured') }} as observations
inner join indices on observations.index_key = indices.index_key
left join in_other_currency as other
    on observations.index_key = other.index_key and observations.profile_key = other.profile_key
left join bulk_sales
    on
        observations.index_key = bulk_sales.index_key
        and observations.record_key = bulk_sales.record_key
where
    observations.is_in_scope
    and observations.period_no >= coalesce(indices.start_period_no, 0)
    and other.profile_key is null
    and bulk_sales.record_key is null
