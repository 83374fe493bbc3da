-- One row per observation. `exclusion` also leaves out those that lack a needed number, those that
-- the screen finds, and those that a backtest withholds, so that not even the trim sees them.
{{ config(materialized='view') }}

with observations as (
    select * from {{ ref('int_observations_measured') }}
),

withheld as (
    select * from {{ ref('int_observations_withheld') }}
    where {{ any_variant("role = 'training'") }}
),

screened as (
    select * from {{ ref('int_screen_exclusions') }}
    where {{ any_variant('screen') }}
),

needed as (
    select
        index_key,
        bit_or(cast(1 as bigint) << position) as needed_bits
    from {{ ref('int_variable_coverage') }}
    where kind = 'number' and not is_dropped and may_lack is not true
    group by index_key
),

-- Many models read this view, so its rows meet as few joins as they can.
variants as (
    select
        variants.index_key,
        variants.is_trimmed_by_period,
        needed.needed_bits
    from {{ source('loaded', 'variants') }} as variants
    left join needed on variants.index_key = needed.index_key
)

select
    {% for name in [
        'index_key', 'record_key', 'profile_key', 'cell_key', 'trim_key', 'period_no', 'price',
        'area_sqm', 'area_sqft', 'date'
    ] %}
        observations.{{ name }},
    {% endfor %}
    {% for slot in slots('variable') %}
        observations.x{{ slot }},
    {% endfor %}
    case when variants.is_trimmed_by_period then observations.period_no else 0 end
        as trim_period_no,
    coalesce(nullif(observations.missing_bits & variants.needed_bits, 0), screened.absurd_bits, 0)
        as lacking_bits,
    case
        when withheld.exclusion is not null then withheld.exclusion
        when observations.exclusion in ('before_start', 'outside_range')
            then observations.exclusion
        when observations.missing_bits & variants.needed_bits != 0 then 'lacks_number'
        else coalesce(observations.exclusion, screened.exclusion)
    end as exclusion
from observations
inner join variants on observations.index_key = variants.index_key
left join screened
    on observations.index_key = screened.index_key and observations.record_key = screened.record_key
left join withheld
    on observations.index_key = withheld.index_key and observations.record_key = withheld.record_key
