-- Two rows per series that has frozen rows: how to link on the periods before them, and after.
{% set linkable = "('ok', 'widened', 'combined', 'imputed', 'modelled')" %}

with released as (
    select * from {{ ref('int_values_released') }}
),

computed as (
    select * from {{ ref('int_values_computed') }}
    where index_id in (
        select released.index_id from released
        where released.is_frozen
    )
),

frozen_series as (
    select
        released.as_of,
        released.index_id,
        released.segment_key,
        released.segment,
        released.period_months,
        series.base_period,
        min(released.period_no) as first_frozen_no,
        count(released.index_value) > 0 as has_frozen_value
    from released
    inner join {{ source('loaded', 'released_series') }} as series
        on
            released.as_of = series.as_of
            and released.index_id = series.index_id
            and released.segment = series.segment
    where released.is_frozen
    group by
        released.index_id, released.segment_key, released.segment, released.period_months,
        released.as_of, series.base_period
),

sides as (
    select
        frozen_series.*,
        side.is_before
    from frozen_series
    cross join (values (true), (false)) as side (is_before)
),

links as (
    select
        sides.index_id,
        sides.segment_key,
        sides.is_before,
        released.index_value as released_value,
        computed.index_value as computed_value,
        released.index_value_real / computed.index_value_real as real_factor
    from sides
    inner join released
        on sides.index_id = released.index_id and sides.segment_key = released.segment_key
    inner join computed
        on
            released.index_id = computed.index_id
            and released.segment_key = computed.segment_key
            and released.period_no = computed.period_no
    where
        sides.has_frozen_value
        and (
            (
                released.is_frozen
                and released.status in {{ linkable }}
                and computed.status in {{ linkable }}
            )
            -- A base that may still change must stay 100, so it is the link.
            or (
                not released.is_frozen and released.period = sides.base_period
                and computed.index_value is not null
            )
        )
    qualify row_number() over (
        partition by sides.index_id, sides.segment_key, sides.is_before
        order by
            released.is_frozen = sides.is_before desc,
            -- A model learns of a period from later ones, which a link on the last would never
            -- pass on. So a series that has only modelled values is linked on its base.
            case
                when 'modelled' not in (released.status, computed.status) then -1
                when sides.base_period in (released.period, left(released.period, 4)) then 0
                else released.period_no
            end,
            -- An imputation's error must end with it.
            'imputed' in (released.status, computed.status),
            -- Like with like: a pooled estimate against a plain one would put a step in the series.
            released.status = computed.status desc,
            case when sides.is_before then released.period_no else -released.period_no end
    ) = 1
),

valueless as (
    select
        computed.*,
        coalesce(released.is_frozen, false) as is_frozen
    from computed
    inner join frozen_series
        on
            computed.index_id = frozen_series.index_id
            and computed.segment_key = frozen_series.segment_key
    left join released
        on
            computed.index_id = released.index_id
            and computed.segment_key = released.segment_key
            and computed.period_no = released.period_no
    where not frozen_series.has_frozen_value
),

-- Late records can give the method a base that is frozen with no value. The base then moves to
-- the next period that has one, else the last before it.
moved_bases as (
    select
        lost.index_id,
        lost.segment_key,
        lost.period as lost_base,
        valued.period as moved_base,
        valued.index_value,
        valued.index_value_real
    from valueless as lost
    left join valueless as valued
        on
            lost.index_id = valued.index_id
            and lost.segment_key = valued.segment_key
            and not valued.is_frozen
            and valued.index_value is not null
    where lost.is_frozen and lost.period_no = lost.base_period_no
    qualify row_number() over (
        partition by lost.index_id, lost.segment_key
        order by
            valued.status = 'carried',
            valued.period_no < lost.period_no,
            abs(valued.period_no - lost.period_no)
    ) = 1
)

select
    sides.*,
    moved_bases.lost_base,
    moved_bases.moved_base,
    case when moved_bases.moved_base is null then links.released_value else 100 end
        as released_value,
    coalesce(moved_bases.index_value, links.computed_value) as computed_value,
    coalesce(100 / moved_bases.index_value_real, links.real_factor) as real_factor
from sides
left join moved_bases
    on sides.index_id = moved_bases.index_id and sides.segment_key = moved_bases.segment_key
left join links
    on
        sides.index_id = links.index_id
        and sides.segment_key = links.segment_key
        and sides.is_before = links.is_before
