-- One row per variant, segment (or stratum) and period with a value, the modelled ones in place.
-- Zones are left out.
{{ config(materialized='view') }}

with estimates as (
    select * from {{ ref('int_estimates_by_methods') }}
),

modelled as (
    select * from {{ ref('int_values_modelled') }}
    where not is_zone
)

select
    {% for name in [
        'index_key', 'segment', 'period_no', 'base_period_no', 'observations', 'index_value',
        'standard_error', 'degrees_of_freedom', 'status'
    ] %}
        case
            when modelled.index_value is null then estimates.{{ name }}  -- noqa: ST02
            else modelled.{{ name }}
        end as {{ name }},
    {% endfor %}
    estimates.covariances
from estimates
full outer join modelled
    on
        estimates.index_key = modelled.index_key
        and estimates.segment = modelled.segment
        and estimates.period_no = modelled.period_no
where coalesce(modelled.index_value, estimates.index_value) is not null
