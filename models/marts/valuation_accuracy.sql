-- One row per index with `valuation`, segment and basis: how its values of recent sales, which it
-- didn't see, compare with their prices. `cod` and `prd` are as the IAAO defines them.
{% if is_enabled('hedonic') %}
    with sales as (
        select
            indices.index_id,
            series.segment,
            valued.*
        from {{ ref('int_avm_values') }} as valued
        inner join {{ ref('int_indices_published') }} as indices
            on valued.index_key = indices.index_key
        inner join {{ ref('int_cell_segments') }} as cells
            on valued.index_key = cells.index_key and valued.cell_key = cells.cell_key
        inner join {{ ref('int_series_published') }} as series
            on
                indices.index_id = series.index_id
                and {{ segment_key('cells.segment') }} = series.segment_key
    ),

    opinions as (
        {% for basis, value in {
            'indexed': 'indexed_value',
            'modelled': 'modelled_value',
            'blended': 'case when indexed_value is not null then estimated_value end'
        }.items() %}
            select
                index_id,
                segment,
                '{{ basis }}' as basis,
                price,
                {{ value }} / price as ratio
            from sales
            {{ 'union all' if not loop.last }}
        {% endfor %}
    ),

    centred as (
        select
            *,
            median(ratio) over (partition by index_id, segment, basis) as median_ratio
        from opinions
        where ratio is not null
    )

    select
        index_id,
        segment,
        basis,
        count(*) as sales,
        median(abs(ratio - 1)) as median_absolute_error,
        count(*) filter (where abs(ratio - 1) <= 0.1) / count(*) as share_within_10_pct,
        median_ratio,
        100 * {{ ordered_mean('abs(ratio / median_ratio - 1)') }} as cod,
        {{ ordered_mean('ratio') }} / ({{ weighted_mean('ratio', 'price') }}) as prd,
        {{ series_key('index_id', 'segment') }} as series_key
    from centred
    group by index_id, segment, basis, median_ratio
    order by index_id, segment != 'all', segment, basis
{% else %}
    {{ no_rows() }}
{% endif %}
