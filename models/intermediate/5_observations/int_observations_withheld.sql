-- One row per observation that a backtest's variant may not see. No rows without a backtest.
-- A record is held out by its content, so every index, and every order of rows, has the same set.
{% set held_out_one_in = 10 %}
{% set has_backtest = any_variant("role = 'training'") %}

with variants as (
    select * from {{ ref('stg_definitions__variants') }}
    where role in ('training', 'vintage')
),

observations as not materialized (
    select
        observations.index_key,
        observations.record_key,
        observations.period_no,
        observations.exclusion,
        variants.role,
        variants.periods_cut
    from {{ ref('int_observations_measured') }} as observations
    inner join variants on observations.index_key = variants.index_key
    where {{ has_backtest }}
),

records as (
    select * from {{ ref('int_records_screened') }}
    where {{ has_backtest }}
),

last_periods as (
    select
        index_key,
        max(period_no) as period_no
    from observations
    where role = 'vintage' and exclusion is null
    group by index_key
)

select
    observations.index_key,
    observations.record_key,
    'held_out' as exclusion
from observations
inner join records on observations.record_key = records.record_key
where
    observations.role = 'training'
    -- The price stands in only where nothing else tells one day's records apart.
    and {{ stable_draw([
        'records.date', 'records.area_sqm', 'records.property_id',
        'coalesce(records.record_id, records.property_id, cast(records.price as varchar))'
    ]) }} % {{ held_out_one_in }} = 0
union all
select
    observations.index_key,
    observations.record_key,
    'after_vintage' as exclusion
from observations
inner join last_periods on observations.index_key = last_periods.index_key
where observations.period_no > last_periods.period_no - observations.periods_cut
