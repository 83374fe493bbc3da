{#
    Exact values at given ranks, without sorting every row or holding a whole group in memory.
    It counts the rows in logarithmic buckets, then sorts only the buckets with a wanted rank.

    `rows` is a CTE with the `keys` and a positive `value`. Declare it `not materialized`.
    `ranks` maps a name to SQL for a rank from 1 to `row_count`. It may use the `keys`.
    The result has one row per group: the `keys`, `row_count` and a column for each rank.
#}
{% macro order_statistics(rows, keys, ranks) %}
    {%- set listed = keys | join(', ') -%}
    {%- set bucket = "cast(floor(ln(value) * 32) as integer)" %}
    with buckets as (
        select
            {{ listed }},
            {{ bucket }} as bucket,
            sum(count(*)) over (partition by {{ listed }}) as row_count,
            sum(count(*)) over (partition by {{ listed }} order by bucket) as last_rank,
            last_rank - count(*) as ranks_before
        from {{ rows }}
        group by {{ listed }}, bucket
    ),

    wanted_buckets as materialized (
        select * from buckets
        where
            {%- for rank in ranks.values() %}
            {{ "or" if not loop.first }} ({{ rank }}) between ranks_before + 1 and last_rank
            {%- endfor %}
    ),

    ranked_values as (
        select
            {{ listed }},
            value,
            row_count,
            ranks_before + sum(count(*)) over (
                partition by {{ listed }}, bucket order by value
            ) as last_value_rank
        from (select *, {{ bucket }} as bucket from {{ rows }}) as bucketed
        inner join wanted_buckets using ({{ listed }}, bucket)
        group by {{ listed }}, bucket, value, row_count, ranks_before
    )

    select
        {{ listed }},
        cast(row_count as bigint) as row_count
        {%- for name, rank in ranks.items() %},
        min(case when last_value_rank >= ({{ rank }}) then value end) as {{ name }}
        {%- endfor %}
    from ranked_values
    group by {{ listed }}, row_count
{% endmacro %}


{# The ranks for `order_statistics` whose two values have the median as their mean. #}
{% macro middle_ranks() %}
    {{ return({
        'below_middle': 'floor((row_count + 1) / 2)',
        'above_middle': 'ceil((row_count + 1) / 2)'
    }) }}
{% endmacro %}
