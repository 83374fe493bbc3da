-- One row per index and segment. A series with frozen values keeps its released spelling and base.
with described as (
    select
        *,
        {{ segment_key('segment') }} as segment_key
    from {{ ref('int_series_described') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

settings as (
    select * from {{ ref('stg_input__settings') }}
),

with_input as (
    select distinct
        index_id,
        {{ segment_key('segment') }} as segment_key
    from {{ ref('int_series_adjusted') }}
),

frozen as (
    select
        released.*,
        links.segment_key,
        links.has_frozen_value,
        links.lost_base,
        links.moved_base,
        with_input.index_id is not null as has_input
    from {{ ref('int_series_links') }} as links
    inner join {{ loaded('released_series') }} as released
        on
            links.as_of = released.as_of
            and links.index_id = released.index_id
            and links.segment = released.segment
    left join with_input
        on links.index_id = with_input.index_id and links.segment_key = with_input.segment_key
    where not links.is_before
),

merged as (
    select
        coalesce(described.index_id, frozen.index_id) as index_id,
        {% for name in ['segment', 'region', 'city', 'community', 'category'] %}
            coalesce(frozen.{{ name }}, described.{{ name }}) as {{ name }},
        {% endfor %}
        coalesce(described.name, frozen.name) as name,
        case
            when frozen.has_frozen_value then frozen.base_period
            when frozen.lost_base is not null then frozen.moved_base
            else described.base_period
        end as base_period,
        case when not frozen.has_input then frozen.unit else described.unit end as unit,
        case
            when not frozen.has_input
                then concat_ws(
                    ' ',
                    nullif(trim(replace(frozen.note, {{ no_input_note() }}, '')), ''),
                    {{ no_input_note() }}
                )
            -- Today's note would explain another base.
            when
                frozen.has_frozen_value
                and (frozen.base_period is distinct from described.base_period)
                then nullif(trim(replace(frozen.note, {{ no_input_note() }}, '')), '')
            when frozen.lost_base is not null
                then concat_ws(
                    ' ',
                    nullif(trim(regexp_replace(described.note, 'The base is [^.]+[.] ?', '')), ''),
                    coalesce(
                        'The base is ' || frozen.moved_base || ', since ' || frozen.lost_base
                        || ' was released with no value.',
                        'No period has a value.'
                    )
                )
            else described.note
        end as note
    from described
    full outer join frozen
        on described.index_id = frozen.index_id and described.segment_key = frozen.segment_key
)

select
    merged.index_id,
    merged.segment,
    merged.name,
    indices.method,
    indices.frequency,
    merged.base_period,
    merged.unit,
    merged.region,
    merged.city,
    merged.community,
    merged.category,
    merged.note,
    indices.family,
    settings.is_synthetic,
    indices.definition
from merged
inner join indices on merged.index_id = indices.index_id
cross join settings
order by merged.index_id, merged.segment != 'all', merged.segment
