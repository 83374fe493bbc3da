-- One row per observation, with the first `rule` that leaves it out. Methods use those with none.
{{ config(materialized='view') }}

with observations as (
    select * from {{ ref('int_observations_completed') }}
),

bands as (
    select * from {{ ref('int_trim_bands') }}
)

select
    observations.*,
    case
        when observations.pre_trim_rule is not null then observations.pre_trim_rule
        {% for name, value in measures('observations').items() %}
            when {{ value }} < bands.min_{{ name }} or {{ value }} > bands.max_{{ name }}
                then 'trim_{{ name }}'
        {% endfor %}
    end as rule
from observations
left join bands
    on
        observations.index_key = bands.index_key
        and observations.trim_key = bands.trim_key
        and observations.trim_period_no = bands.trim_period_no
