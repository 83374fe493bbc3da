{#
    Every `value_key` that a value in a definition or a table of limits stands for: itself, its
    meaning as yes or no, and a community's official name. `wanted` is a CTE with `field` and
    `value_key`. Its rows come back with `match_key` added.
#}
{% macro with_match_keys(wanted) %}
    select *, value_key as match_key from {{ wanted }}
    union
    select *, cast({{ property_indices.flag('value_key') }} as varchar) from {{ wanted }}
    where {{ property_indices.flag('value_key') }} is not null
    union
    select {{ wanted }}.*, lower(names.community) from {{ wanted }}
    inner join {{ ref('stg_reference__community_names') }} as names
        on {{ wanted }}.field = 'community' and {{ wanted }}.value_key = names.name_key
{% endmacro %}


{#
    One row per index, cell and segment, with the segment's place and category where it has them.
    `cells` has `index_key, cell_key`. `by_values` adds `grouping_no, position, field, value`.
#}
{% macro segments_of_cells(cells, by_values) %}
    {%- set described = ['region', 'city', 'community', 'category'] %}
    select
        index_key,
        cell_key,
        'all' as segment,
        cast(null as varchar) as segment_name
        {%- for name in described %},
        cast(null as varchar) as {{ name }}
        {%- endfor %}
    from {{ cells }}
    union all
    select
        index_key,
        cell_key,
        string_agg(field || '=' || value, '|' order by position),
        string_agg(value, ', ' order by position)
        {%- for name in described %},
        max(case when field = '{{ name }}' then value end)
        {%- endfor %}
    from {{ by_values }}
    group by index_key, cell_key, grouping_no
    having count(value) = count(*)
{% endmacro %}
