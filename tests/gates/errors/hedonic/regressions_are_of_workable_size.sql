-- The places are absorbed, or else the variable with most levels. The others make a dense matrix.
{{ config(enabled=is_enabled('hedonic')) }}

{% set most_absorbed = 10000 %}
{% set most_other_terms = 1000 %}

with variables as (
    select
        index_key,
        arg_max(term, level_count) filter (where is_used) as largest,
        max(level_count) filter (where is_used) as largest_count,
        sum(level_count) filter (where is_used) - largest_count as other_count,
        count(place_no) > 0 as has_places
    from {{ ref('int_hedonic_variables') }}
    where kind = 'label'
    group by index_key
),

record_counts as (
    select
        cells.index_key,
        sum(profiles.record_count) as record_count
    from {{ ref('int_profile_cells') }} as cells
    inner join {{ ref('int_profiles') }} as profiles on cells.profile_key = profiles.profile_key
    group by cells.index_key
)

select
    'Index ' || indices.index_id || ': categorical: too many terms for a regression. '
    || variables.largest || ' has ' || variables.largest_count || ' levels among '
    || record_counts.record_count || ' records, and the other variables ' || variables.other_count
    || case
        when variables.has_places then '. Beside places, the limit is {{ most_other_terms }} in all'
        else '. The limits are {{ most_absorbed }} and {{ most_other_terms }}'
    end
    || ', and an id is no variable. Take it off the list, or if it is a place, put it under places.'
        as message
from variables
inner join record_counts on variables.index_key = record_counts.index_key
inner join {{ source('loaded', 'indices') }} as indices
    on variables.index_key = indices.index_key
where
    variables.largest_count > {{ most_absorbed }}
    or variables.other_count + cast(variables.has_places as integer) * variables.largest_count
    > {{ most_other_terms }}
    or variables.largest_count > greatest(500, 0.8 * record_counts.record_count)
