-- One row per index and record in its scope: the one narrow copy of the records that methods read.
-- `x1`, `x2`, ... are the index's variables, and `missing_bits` has bit N set if it lacks `xN`.
-- `early_rule` is the first rule that leaves it out before the trim: see the seed `exclusion_rules`.
{% set variables = slots('variable') %}

with observations as (
    select * from {{ ref('int_observations_discounted') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

variables as (
    select * from {{ ref('stg_definitions__numbers') }}
    where role = 'variable'
),

limits as (
    select * from {{ ref('int_profile_limits') }}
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
        {% for slot in variables %}
            case
                when variable_{{ slot }}.field is not null
                    then {{ record_number('observations', 'variable_' ~ slot) }}
            end as number_{{ slot }},
            variable_{{ slot }}.is_log as is_log_{{ slot }},
        {% endfor %}
        case
            when observations.scope_rule in ('before_start', 'outside_range')
                then observations.scope_rule
            when observations.area_sqm is null and indices.trim_columns != ['price']
                then 'lacks_area'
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
        on indices.limits = limits.limits and observations.profile_key = limits.profile_key
    {% for slot in variables %}
        left join variables as variable_{{ slot }}
            on
                observations.index_key = variable_{{ slot }}.index_key
                and variable_{{ slot }}.position = {{ slot }}
    {% endfor %}
),

transformed as (
    select
        index_key,
        record_key,
        profile_key,
        cell_key,
        trim_key,
        period_no,
        price,
        area_sqm,
        area_sqft,
        {% for slot in variables %}
            case
                when not is_log_{{ slot }} then number_{{ slot }}
                when number_{{ slot }} > 0 then ln(number_{{ slot }})
            end as x{{ slot }},
        {% endfor %}
        early_rule
    from measured
)

select
    *,
    cast(0 as bigint)
    {% for slot in variables %}
        + case when x{{ slot }} is null then {{ 2 ** slot }} else 0 end
    {% endfor %}
        as missing_bits
from transformed
