{#
    Every `value_key` that a value in a definition or a table of limits stands for: itself, its
    meaning as yes or no, and a community's official name. `wanted` is a CTE with `field` and
    `value_key`. Its rows come back with `match_key` added.
#}
{% macro with_match_keys(wanted) %}
    select *, value_key as match_key from {{ wanted }}
    union
    select *, replace(value_key, '.0', '') from {{ wanted }}
    where value_key like '%.0' and value_key not like '%.%.0'
    union
    select *, cast({{ property_indices.flag('value_key') }} as varchar) from {{ wanted }}
    where {{ property_indices.flag('value_key') }} is not null
    union
    select {{ wanted }}.*, {{ property_indices.caseless('names.community') }} from {{ wanted }}
    inner join {{ ref('stg_reference__community_names') }} as names
        on {{ wanted }}.field = 'community' and {{ wanted }}.value_key = names.name_key
{% endmacro %}
