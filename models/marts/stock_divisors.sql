-- One row per stock-weighted index, segment and period that has a value.
-- The divisor gives the published value, be that a released one.
{% if is_enabled('stock_weighted') %}
    with links as (
        select * from {{ ref('int_stock_links_valued') }}
    ),

    indices as (
        select * from {{ ref('int_indices_published') }}
    ),

    index_values as (
        select * from {{ ref('index_values') }}
        where index_value is not null
    ),

    divided as (
        select
            indices.index_id,
            links.segment,
            links.period_no,
            links.market_value,
            links.reset_reason,
            links.stock_sqft,
            links.cell_count,
            index_values.period,
            index_values.index_value,
            links.index_value / index_values.index_value as release_factor,
            links.divisor * (links.index_value / index_values.index_value) as divisor
        from links
        inner join indices on links.index_key = indices.index_key
        inner join index_values
            on
                indices.index_id = index_values.index_id
                and links.segment = index_values.segment
                and index_values.period
                = {{ period_label('links.period_no', 'indices.period_months') }}
    )

    select
        index_id,
        segment,
        period,
        market_value,
        divisor,
        nullif(concat_ws(', ', reset_reason, case
            when abs(release_factor / lag(release_factor) over series - 1) > 1e-9
                then 'released value kept'
        end), '') as reset_reason,
        index_value,
        stock_sqft,
        cell_count,
        {{ series_key('index_id', 'segment') }} as series_key
    from divided
    window series as (partition by index_id, segment order by period_no)
    order by index_id, segment != 'all', segment, period_no
{% else %}
    {{ no_rows() }}
{% endif %}
