-- One row per repeat-sales index and usable sale, with the sale before it if the two are a pair.
-- `exclusion` says why a sale is in no pair.
with variants as (
    select
        index_key,
        min_gap
    from {{ ref('stg_definitions__variants') }}
    where method = 'repeat_sales'
),

observations as (
    select * from {{ ref('int_observations') }}
    where exclusion is null and {{ any_variant("method = 'repeat_sales'") }}
),

records as (
    select * from {{ ref('int_records_checked') }}
),

profiles as (
    select * from {{ ref('int_profiles_cleansed') }}
),

sales as (
    select
        observations.index_key,
        observations.record_key,
        observations.cell_key,
        observations.period_no,
        observations.price,
        variants.min_gap,
        profiles.market_key,
        records.property_id,
        records.date,
        records.record_id
    from observations
    inner join variants on observations.index_key = variants.index_key
    inner join records on observations.record_key = records.record_key
    inner join profiles on observations.profile_key = profiles.profile_key
),

-- Two registries may use the same id. Sales that tie up to `record_key` are alike to the index.
neighbours as (
    select
        *,
        lag(cell_key) over history as previous_cell_key,
        lag(period_no) over history as previous_period_no,
        lag(price) over history as previous_price,
        lead(period_no) over history as next_period_no
    from sales
    window history as (
        partition by index_key, market_key, property_id
        order by date, record_id, price, cell_key, record_key
    )
)

select
    index_key,
    record_key,
    cell_key,
    period_no,
    price,
    previous_cell_key,
    previous_period_no,
    previous_price,
    coalesce(property_id is not null and period_no - previous_period_no >= min_gap, false)
        as ends_pair,
    case
        when property_id is null then 'no_property'
        when period_no - previous_period_no >= min_gap then null
        when next_period_no - period_no >= min_gap then null
        else 'no_pair'
    end as exclusion
from neighbours
