-- One row per holding and segment of its index that it may belong to, the headline among them.
{{ config(materialized='view') }}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

holdings as (
    select
        holdings.*,
        indices.index_key
    from {{ ref('stg_reference__holdings') }} as holdings
    inner join indices on {{ fold('holdings.index_id') }} = {{ fold('indices.index_id') }}
),

groupings as (
    select
        *,
        count(*) over (partition by index_key, grouping_no) as column_count
    from {{ ref('stg_definitions__labels') }}
    where role = 'by'
),

official_names as (
    select
        name_key,
        min(community) as community
    from {{ ref('stg_reference__community_names') }}
    group by name_key
    having count(distinct community) = 1
),

labelled as (
    select
        holdings.line,
        holdings.sheet,
        groupings.*,
        {{ fold('holdings.labels[array_position(holdings.fields, groupings.field)]') }} as value
    from holdings
    inner join groupings on holdings.index_key = groupings.index_key
),

-- A segment may spell a value as the holding does, or as the cleansing stages do.
spelled as (
    select
        labelled.*,
        coalesce(
            official_names.community, cast({{ flag('labelled.value') }} as varchar), labelled.value
        ) as cleansed_value
    from labelled
    left join official_names
        on labelled.field = 'community' and labelled.value = official_names.name_key
    where labelled.value is not null
)

select
    line,
    sheet,
    index_key,
    'all' as segment_key,
    0 as column_count
from holdings
{% for value in ['value', 'cleansed_value'] %}
    union
    select
        line,
        sheet,
        index_key,
        {{ segment_key("string_agg(field || '=' || " ~ value ~ ", '|' order by position)") }}
            as segment_key,
        column_count
    from spelled
    group by line, sheet, index_key, grouping_no, column_count
    having count(*) = column_count
{% endfor %}
