-- One row per index and segment. A series with frozen values keeps its released spelling and base.
with computed as (
    select * from {{ ref('int_series_computed') }}
),

indices as (
    select * from {{ source('loaded', 'indices') }}
),

settings as (
    select * from {{ source('loaded', 'settings') }}
),

with_input as (
    select distinct
        index_id,
        segment_key
    from {{ ref('int_values_computed') }}
),

rescales as (
    select distinct
        index_id,
        segment_key,
        new_base
    from {{ ref('int_values_linked') }}
    where new_base is not null
),

frozen as (
    select
        released.*,
        -- Not every release has labels, but a name is always the headline's and the label.
        coalesce(nullif(substr(released.name, length(headlines.name) + 3), ''), 'All') as label,
        links.segment_key,
        links.has_frozen_value,
        links.lost_base,
        links.moved_base,
        rescales.new_base,
        with_input.index_id is not null as has_input
    from {{ ref('int_release_links') }} as links
    inner join {{ source('loaded', 'released_series') }} as released
        on
            links.as_of = released.as_of
            and links.index_id = released.index_id
            and links.segment = released.segment
    inner join {{ source('loaded', 'released_series') }} as headlines
        on
            links.as_of = headlines.as_of
            and links.index_id = headlines.index_id
            and headlines.segment = 'all'
    left join with_input
        on links.index_id = with_input.index_id and links.segment_key = with_input.segment_key
    left join rescales
        on links.index_id = rescales.index_id and links.segment_key = rescales.segment_key
    where not links.is_before
),

merged as (
    select
        coalesce(computed.index_id, frozen.index_id) as index_id,
        {% for name in ['segment', 'region', 'city', 'community', 'category'] %}
            coalesce(frozen.{{ name }}, computed.{{ name }}) as {{ name }},
        {% endfor %}
        coalesce(computed.name, frozen.name) as name,
        coalesce(computed.label, frozen.label) as label,
        coalesce(computed.is_zone, frozen.is_zone, false) as is_zone,
        case
            when frozen.has_frozen_value then coalesce(frozen.new_base, frozen.base_period)
            when frozen.lost_base is not null then frozen.moved_base
            else computed.base_period
        end as base_period,
        case when not frozen.has_input then frozen.unit else computed.unit end as unit,
        case
            when not frozen.has_input
                then concat_ws(
                    ' ',
                    nullif(trim(replace(frozen.note, {{ no_input_note() }}, '')), ''),
                    {{ no_input_note() }}
                )
            -- Today's note would explain another base, or not why this one was taken.
            when
                frozen.has_frozen_value
                and (
                    coalesce(frozen.new_base, frozen.base_period)
                    is distinct from computed.base_period
                    or contains(frozen.note, ' was released with no value.')
                )
                then nullif(trim(replace(frozen.note, {{ no_input_note() }}, '')), '')
            when frozen.lost_base is not null
                then concat_ws(
                    ' ',
                    nullif(trim(regexp_replace(computed.note, 'The base is [^.]+[.] ?', '')), ''),
                    coalesce(
                        'The base is ' || frozen.moved_base || ', since ' || frozen.lost_base
                        || ' was released with no value.',
                        'No period has a value.'
                    )
                )
            else computed.note
        end as note
    from computed
    full outer join frozen
        on computed.index_id = frozen.index_id and computed.segment_key = frozen.segment_key
)

select
    merged.*,
    {{ segment_key('merged.segment') }} as segment_key,
    indices.method,
    indices.frequency,
    indices.family,
    settings.is_synthetic,
    indices.definition
from merged
inner join indices on merged.index_id = indices.index_id
cross join settings
