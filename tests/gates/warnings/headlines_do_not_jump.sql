-- Whole markets seldom move this far in one period. A slip in the input does, and the next period
-- then jumps back. So a jump is laid to the first mover of either period, whichever explains more.
with jumps as (
    select
        index_values.index_id,
        index_values.period,
        index_values.change_pct,
        lag(index_values.period) over (
            partition by index_values.index_id order by index_values.period
        ) as previous_period
    from {{ ref('index_values') }} as index_values
    inner join {{ source('loaded', 'indices') }} as indices
        on index_values.index_id = indices.index_id
    where index_values.segment = 'all'
    qualify abs(index_values.change_pct) > 100 * indices.jump_limit
),

explained as (
    select
        jumps.*,
        'The first mover of ' || movers.period || ' is the ' || replace(movers.kind, '_', ' ')
        || ' ' || movers.label
        || if(movers.kind = 'record', '', ' (' || movers.records || ' records)')
        || coalesce(', with an effect of ' || format('{:+.1f}', movers.effect_pct) || '%', '')
        || if(movers.is_beyond_chance, '. ', ', which chance could give. ') as cause,
        coalesce(movers.period, jumps.period) as period_to_see
    from jumps
    left join {{ ref('index_movers') }} as movers
        on
            jumps.index_id = movers.index_id
            and movers.period in (jumps.period, jumps.previous_period)
            and movers.rank = 1
            and (jumps.period = movers.period or movers.effect_pct * jumps.change_pct < 0)
    qualify row_number() over (
        partition by jumps.index_id, jumps.period
        order by
            movers.effect_pct * jumps.change_pct * if(movers.period = jumps.period, 1, -1) desc,
            movers.period desc
    ) = 1
)

select
    {{ about(index_id='index_id', segment="'all'", period='period') }},
    'Index ' || index_id || ' jumps in ' || period || ', by ' || round(change_pct, 1) || '%. '
    || coalesce(cause, '') || 'See `propindex explain ' || index_id || ' ' || period_to_see || '`.'
        as message
from explained
