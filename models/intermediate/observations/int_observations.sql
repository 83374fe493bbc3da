-- One row per index and record in its scope: the one narrow copy of the records that methods read.
-- `x1`, `x2`, ... are the index's variables, and `missing_bits` has bit N set if it lacks `xN`.
-- `early_rule` is the first rule of the seed `exclusion_rules` that leaves it out before the trim.
{% set variables = index_numbers('observations', 'variable') %}

with observations as (
    select * from {{ ref('int_observations_discounted') }}
),

indices as (
    select
        index_key,
        limits,
        trim_columns != ['price'] as needs_area
    from {{ ref('stg_definitions__indices') }}
),

limits as (
    select
        indices.index_key,
        profile_limits.*
    from {{ ref('int_profile_limits') }} as profile_limits
    inner join indices on profile_limits.limits = indices.limits
),

measured as (
    select
        observations.index_key,
        observations.record_key,
        observations.profile_key,
        observations.cell_key,
        observations.trim_key,
        observations.period_no,
        observations.price,
        observations.area_sqm,
        observations.area_sqft,
        {% for value in variables %}
            {{ value }} as x{{ loop.index }},
        {% endfor %}
        case
            when observations.scope_rule in ('before_start', 'outside_range')
                then observations.scope_rule
            when observations.area_sqm is null and indices.needs_area then 'lacks_area'
            when observations.scope_rule is not null then observations.scope_rule
            when observations.evidence_rule is not null then observations.evidence_rule
            {% for name, value in measures('observations').items() %}
                when {{ value }} < limits.min_{{ name }} or {{ value }} > limits.max_{{ name }}
                    then 'limit_{{ name }}'
            {% endfor %}
        end as early_rule
    from observations
    inner join indices on observations.index_key = indices.index_key
    left join limits
        on
            observations.index_key = limits.index_key
            and observations.profile_key = limits.profile_key
)

select
    *,
    cast(0 as bigint)
    {% for value in variables %}
        + case when x{{ loop.index }} is null then {{ 2 ** loop.index }} else 0 end
    {% endfor %}
        as missing_bits
from measured
