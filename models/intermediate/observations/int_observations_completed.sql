-- One row per observation. `pre_trim_rule` also leaves out those that lack a needed number,
-- and those that a backtest withholds from a twin, so that not even the trim sees them.
{{ config(materialized='view') }}

with observations as (
    select * from {{ ref('int_observations') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

withheld as (
    select * from {{ ref('int_observations_withheld') }}
),

needed as (
    select
        index_key,
        bit_or(cast(1 as bigint) << position) as needed_bits
    from {{ ref('int_variables') }}
    where kind = 'number' and not is_dropped
    group by index_key
)

select
    observations.*,
    case when indices.is_trimmed_by_period then observations.period_no else 0 end as trim_period_no,
    observations.missing_bits & needed.needed_bits as lacking_bits,
    case
        when withheld.rule is not null then withheld.rule
        when observations.early_rule in ('before_start', 'outside_range')
            then observations.early_rule
        when observations.missing_bits & needed.needed_bits != 0 then 'lacks_number'
        else observations.early_rule
    end as pre_trim_rule
from observations
inner join indices on observations.index_key = indices.index_key
left join needed on observations.index_key = needed.index_key
left join withheld
    on observations.index_key = withheld.index_key and observations.record_key = withheld.record_key
