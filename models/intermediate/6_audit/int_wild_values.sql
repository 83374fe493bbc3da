-- One row per index with no screen, number and end of its range at which a few used values lie
-- beyond a wide gap, with the row of the farthest. Values are counted in narrow buckets, so that
-- none need be sorted.
{% set widest_gap = 8 %}
{% set widest_ratio = 100 %}
{% set wild_share = 0.1 %}
{% set keys = 'index_key, position, side' %}

with indices as (
    select * from {{ source('loaded', 'indices') }}
    where not screen
),

variables as (
    select
        index_key,
        position,
        field,
        is_log
    from {{ source('loaded', 'index_numbers') }}
    where
        role = 'variable'
        and field != 'price'
        and not is_indicator
        and index_key in (select indices.index_key from indices)
    union all
    select
        index_key,
        0 as position,
        'price' as field,
        true as is_log
    from indices
),

by_methods as (
    {{ from_methods('exclusions', dict(index_key='integer', record_key='bigint')) }}
),

observations as not materialized (
    select candidates.* from {{ ref('int_observations') }} as candidates
    where
        {{ any_variant('not screen') }}
        and candidates.exclusion is null
        and candidates.index_key in (select indices.index_key from indices)
        and not exists (
            select 1 from by_methods
            where
                candidates.index_key = by_methods.index_key
                and candidates.record_key = by_methods.record_key
        )
),

-- The sample is drawn before each record becomes a row for each of its numbers.
-- DuckDB would not move a remainder ahead of the joins, as it does this mask.
{% for name, condition in [('numbers', 'true'), ('drawn', 'observations.record_key & 127 = 0')] %}
    {{ name }} as not materialized (
        select
            observations.index_key,
            observations.record_key,
            positions.position,
            case positions.position
                when 0 then ln(observations.price)
                {% for slot in slots('variable') %}
                    when {{ slot }} then observations.x{{ slot }}
                {% endfor %}
            end as value
        from observations
        cross join (
            values (0){% for slot in slots('variable') %}, ({{ slot }}){% endfor %}
        ) as positions (position)
        where {{ condition }}
    ),
{% endfor %}

extremes as materialized (
    select
        index_key,
        [
            ln(max(price)) - ln(min(price)),
            {% for slot in slots('variable') %}
                max(x{{ slot }}) - min(x{{ slot }}){{ "," if not loop.last }}
            {% endfor %}
        ] as spans
    from observations
    group by index_key
),

-- One record in 128 shows which numbers fill their span, and so need no closer look. The
-- margin is wide enough for the sample's middle to lie within that of all the records.
sampled as (
    select
        index_key,
        position,
        value,
        percent_rank() over (partition by index_key, position order by value) as share_below,
        {{ wild_share }} + 2.5 / sqrt(count(*) over (partition by index_key, position)) as margin
    from drawn
    where value is not null
),

middles as materialized (
    select
        index_key,
        position,
        max(value) - min(value) as span
    from sampled
    where share_below between margin and 1 - margin
    group by index_key, position
    having count(*) >= 600
),

suspects as materialized (
    select
        variables.index_key,
        variables.position
    from variables
    inner join extremes on variables.index_key = extremes.index_key
    left join middles
        on variables.index_key = middles.index_key and variables.position = middles.position
    where
        extremes.spans[variables.position + 1] > case
            when variables.is_log then ln({{ widest_ratio }})
            else {{ widest_gap }} * coalesce(middles.span, 0)
        end
),

buckets as (
    select
        numbers.index_key,
        numbers.position,
        min(numbers.value) as low,
        max(numbers.value) as high,
        count(*) as record_count
    from numbers
    inner join suspects
        on numbers.index_key = suspects.index_key and numbers.position = suspects.position
    where numbers.value is not null
    group by
        numbers.index_key, numbers.position,
        2 * cast(floor(16 * ln(abs(numbers.value) + 1e-300)) as integer)
        + cast(numbers.value > 0 as integer)
),

-- The low end is the high end of the numbers' negatives.
mirrored as (
    select
        buckets.index_key,
        buckets.position,
        sides.side,
        least(sides.side * buckets.low, sides.side * buckets.high) as low,
        greatest(sides.side * buckets.low, sides.side * buckets.high) as high,
        buckets.record_count
    from buckets
    cross join (values (1), (-1)) as sides (side)
),

ranked as (
    select
        *,
        lag(high) over (partition by {{ keys }} order by low) as nearest,
        max(high) over (partition by {{ keys }}) as farthest,
        sum(record_count) over (partition by {{ keys }} order by low desc) as count_beyond,
        sum(record_count) over (partition by {{ keys }}) as total
    from mirrored
),

-- The range leaves out the other end, which may be wild too.
ranged as (
    select
        *,
        nearest - max(case when count_beyond >= {{ 1 - wild_share }} * total then low end)
            over (partition by {{ keys }}) as range_before
    from ranked
),

gaps as materialized (
    select
        ranged.index_key,
        ranged.position,
        ranged.side,
        variables.field,
        variables.is_log,
        ranged.side * max(ranged.farthest) as value,
        ranged.side * min(ranged.nearest) as nearest,
        cast(max(ranged.count_beyond) as bigint) as record_count
    from ranged
    inner join variables
        on ranged.index_key = variables.index_key and ranged.position = variables.position
    where
        ranged.count_beyond <= {{ wild_share }} * ranged.total
        and ranged.low - ranged.nearest > case
            when variables.is_log then ln({{ widest_ratio }})
            when ranged.range_before > 0 then {{ widest_gap }} * ranged.range_before
        end
    group by ranged.index_key, ranged.position, ranged.side, variables.field, variables.is_log
),

located as materialized (
    select
        gaps.*,
        numbers.record_key
    from numbers
    inner join gaps
        on
            numbers.index_key = gaps.index_key
            and numbers.position = gaps.position
            and numbers.value = gaps.value
)

select
    located.index_key,
    located.field,
    case when located.is_log then exp(located.value) else located.value end as value,
    case when located.is_log then exp(located.nearest) else located.nearest end as nearest_value,
    located.record_count,
    files.file,
    records.sheet,
    records.line
from {{ ref('int_records_checked') }} as records
inner join located on records.record_key = located.record_key
inner join {{ ref('stg_input__files') }} as files on records.file_key = files.file_key
qualify row_number() over (
    partition by located.index_key, located.position, located.side
    order by files.file, records.sheet, records.line
) = 1
