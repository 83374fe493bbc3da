-- One row per headline, period under review and group of records that moved it.
with movers as (
    select
        index_id,
        period,
        {{ each_item('movers') }} as mover
    from {{ ref('int_reviews') }}
)

select
    index_id,
    period,
    {% for name in ['rank', 'kind', 'label', 'records', 'value_without', 'effect_pct'] %}
        mover['{{ name }}'] as {{ name }},
    {% endfor %}
    mover['is_beyond_chance'] as is_beyond_chance
from movers
