-- One row per index, cell and segment that the cell is part of.
-- A cell that lacks a value under `by` is only in the headline.
with cells as (
    select distinct
        index_key,
        cell_key
    from {{ ref('int_profile_cells') }}
),

cell_values as (
    select * from {{ ref('int_cell_values') }}
    where role = 'by'
)

{% set described = ['region', 'city', 'community', 'category'] %}

select
    index_key,
    cell_key,
    0 as grouping_no,
    false as is_zone,
    'all' as segment,
    {% for name in described %}
        cast(null as varchar) as {{ name }},
    {% endfor %}
    cast(null as varchar) as segment_name
from cells
union all
select
    index_key,
    cell_key,
    grouping_no,
    bool_or(is_zone) as is_zone,
    string_agg(field || '=' || value, '|' order by position) as segment,
    {% for name in described %}
        max(case when field = '{{ name }}' then value end) as {{ name }},
    {% endfor %}
    string_agg(label, ', ' order by position) as segment_name
from cell_values
group by index_key, cell_key, grouping_no
having count(value) = count(*)
