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


{#
    `spellings`, a CTE with `field`, a tidy `spelled` and `record_count`, with two columns added.
    `value_key` is what is compared: '' for a missing value, and 'true' or 'false' in a column that
    holds only yes-or-no words. `value` is the one spelling shown for it. `keys` mark a column.
#}
{% macro with_one_spelling(spellings, keys) %}
    {%- set column = keys | join(', ') -%}
    {%- set flag = property_indices.flag('spelled') -%}
    {%- set own_flags = property_indices.profile_flags() %}
    with keyed as (
        select
            *,
            sum(record_count) over (partition by {{ column }}, spelled) as use_count,
            bool_and(spelled is null or {{ flag }} is not null) over (partition by {{ column }}) as is_flag,
            coalesce(case when is_flag then cast({{ flag }} as varchar) else lower(spelled) end, '')
                as value_key
        from {{ spellings }}
    )

    select
        *,
        case
            when is_flag and field in ('{{ own_flags | join("', '") }}') then nullif(value_key, '')
            else first_value(spelled) over (
                partition by {{ column }}, value_key
                order by {{ property_indices.best_spelling_first('spelled', 'use_count') }}
            )
        end as value
    from keyed
{% endmacro %}
