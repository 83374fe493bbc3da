{#
    Counts, means and co-moments of the columns `x1`, `x2`, ... of `rows`, a CTE, for each group.

    Sums of doubles depend on the order of the rows, and so would the index. So each number is
    counted in 2^31 steps of its range within the group, from the group's least. Sums of those
    integers are exact, and so is taking the mean out of them. A step is a power of two, which
    leaves whole numbers as they are. `comoments` is the matrix's upper triangle, row by row.
    No key may be null. With inner joins, DuckDB might hash the rows instead of the grids.
#}
{% macro cross_products(rows, keys, slots) %}
    {%- set listed = keys | join(', ') -%}
    {%- set pairs = [] -%}
    {%- for a in slots %}{% for b in slots if b >= a %}{% do pairs.append((a, b)) %}{% endfor %}{% endfor %}
    with grids as materialized (
        select
            {{ listed }}
            {%- for a in slots %},
            min(x{{ a }}) as origin_{{ a }},
            pow(2, 31 - ceil(log2(greatest(max(x{{ a }}) - min(x{{ a }}), 1e-100)))) as steps_{{ a }}
            {%- endfor %}
        from {{ rows }}
        group by {{ listed }}
    ),

    counted as (
        select
            {{ listed }}
            {%- for a in slots %},
            cast((x{{ a }} - origin_{{ a }}) * steps_{{ a }} as bigint) as z{{ a }}
            {%- endfor %}
        from {{ rows }}
        left join grids using ({{ listed }})
    ),

    sums as (
        select
            {{ listed }},
            count(*) as record_count
            {%- for a in slots %},
            cast(sum(z{{ a }}) as hugeint) as sum_{{ a }}
            {%- endfor %}
            {%- for a, b in pairs %},
            cast(sum(z{{ a }} * z{{ b }}) as hugeint) as sum_{{ a }}_{{ b }}
            {%- endfor %}
        from counted
        group by {{ listed }}
    )

    select
        {{ listed }},
        record_count,
        [
            {%- for a in slots %}
            origin_{{ a }} + cast(sum_{{ a }} as double) / record_count / steps_{{ a }}{{ "," if not loop.last }}
            {%- endfor %}
        ] as means,
        [
            {%- for a, b in pairs %}
            cast(record_count * sum_{{ a }}_{{ b }} - sum_{{ a }} * sum_{{ b }} as double)
            / record_count / steps_{{ a }} / steps_{{ b }}{{ "," if not loop.last }}
            {%- endfor %}
        ] as comoments
    from sums
    left join grids using ({{ listed }})
{% endmacro %}


{#
    `cross_products` of `rows`, a CTE of hedonic observations, for each index, cell and period.
    The work grows with the square of an index's width, its count of numbers. So the indices of each
    width are summed apart, and their lists are only that wide.
#}
{% macro hedonic_sums(rows) %}
    {%- set numbers = source('loaded', 'index_numbers') -%}
    {%- set widths -%}
        select index_key, max(position) as width from {{ numbers }}
        where role = 'variable' and index_key in (
            select index_key from {{ source('loaded', 'variants') }} where method = 'hedonic'
        )
        group by index_key
    {%- endset -%}
    {%- set found = property_indices.ask_definitions(
        numbers, 'select distinct width from (' ~ widths ~ ') order by width'
    ) -%}
    {%- set listed = found | map('first') | map('int') | list if found else [1] -%}
    with widths as ({{ widths }})
    {%- for width in listed %},

    rows_{{ width }} as not materialized (
        select * from {{ rows }}
        {%- if listed | length > 1 %}
        where index_key in (select index_key from widths where width = {{ width }})
        {%- endif %}
    ),

    sums_{{ width }} as (
        {{ property_indices.cross_products(
            'rows_' ~ width, ['index_key', 'cell_key', 'period_no'], range(1, width + 1) | list
        ) }}
    )
    {%- endfor %}

    {% for width in listed -%}
    select * from sums_{{ width }}{{ ' union all ' if not loop.last }}
    {%- endfor %}
{% endmacro %}
