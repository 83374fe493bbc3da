-- One row per value under a variant's `where` and value in its input that it matches.
-- A value that matches nothing has one row, with a null `match_key`.
with filters as (
    select
        filters.index_key,
        filters.field,
        filters.is_excluded,
        filters.is_users,
        variants.input,
        coalesce({{ fold('filters.value') }}, '') as value_key
    from {{ source('loaded', 'index_filters') }} as filters
    inner join {{ source('loaded', 'variants') }} as variants
        on filters.index_key = variants.index_key
),

present as (
    select distinct
        input,
        field,
        value_key
    from {{ ref('int_profile_values') }}
),

-- A definition may spell a place in any way that a panel's return may.
{% if is_enabled('valuations') %}
    panel_names as (
        select
            field,
            name_key,
            value
        from {{ ref('stg_reference__panel_names') }}
        union
        select
            'community' as field,
            community_key as name_key,
            community as value
        from {{ ref('stg_reference__panel_points') }}
    ),
{% endif %}

wanted as (
    select * from ({{ with_match_keys('filters') }}) as keyed
    {% if is_enabled('valuations') %}
        union
        select
            filters.*,
            {{ caseless('panel_names.value') }} as match_key
        from filters
        inner join panel_names
            on
                filters.field = panel_names.field
                and {{ name_key('filters.value_key') }} = panel_names.name_key
        where filters.input = 'panel'
    {% endif %}
),

matches as (
    select wanted.*
    from wanted
    inner join present
        on
            wanted.input = present.input
            and wanted.field = present.field
            and wanted.match_key = present.value_key
)

select
    filters.*,
    matches.match_key
from filters
left join matches
    on
        filters.index_key = matches.index_key
        and filters.field = matches.field
        and filters.is_excluded = matches.is_excluded
        and filters.value_key = matches.value_key
