-- One row per panel index, segment, period and point: the mean over its valuers, for the whole
-- notional building. `value` and `rent` are null where too few valuers give them.
with returns as (
    select * from {{ ref('int_panel_returns') }}
),

segments as (
    select * from {{ ref('int_cell_segments') }}
),

-- A valuer counts once, also in a year that holds four of their quarterly returns.
opinions as (
    select
        returns.index_key,
        segments.segment,
        returns.period_no,
        returns.city,
        returns.community,
        returns.category,
        min(returns.min_observations) as min_observations,
        min(returns.weight) as weight,
        min(returns.area_sqm) as area_sqm,
        {% for name in ['price', 'value', 'rent'] %}
            {{ ordered_mean('returns.' ~ name) }} as {{ name }}{% if not loop.last %},{% endif %}
        {% endfor %}
    from returns
    inner join segments
        on returns.index_key = segments.index_key and returns.cell_key = segments.cell_key
    group by
        returns.index_key, segments.segment, returns.period_no,
        returns.city, returns.community, returns.category, returns.valuer
)

select
    index_key,
    segment,
    period_no,
    city,
    community,
    category,
    min(weight) as weight,
    min(area_sqm) as area_sqm,
    {% for name in ['value', 'rent'] %}
        case
            when count({{ name }}) >= min(min_observations) then {{ ordered_mean(name) }}
        end as {{ name }},
    {% endfor %}
    {{ ordered_mean('price') }} as price,
    count(price) as valuers
from opinions
group by index_key, segment, period_no, city, community, category
