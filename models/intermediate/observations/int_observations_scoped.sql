-- One row per index and usable record whose text columns are in its scope, with what `start`,
-- the ranges under `where` and the collection window say of it.
{{ config(materialized='view') }}
{% set ranges = index_numbers('paired', 'range') %}

with records as (
    select * from {{ ref('int_records_screened') }}
    where exclusion is null
),

cells as (
    select * from {{ ref('int_profile_cells') }}
),

indices as (
    select * from {{ ref('stg_definitions__indices') }}
),

ranges as (
    select * from {{ ref('stg_definitions__numbers') }}
    where role = 'range'
),

paired as (
    select
        cells.index_key,
        cells.cell_key,
        cells.trim_key,
        records.*,
        {{ period_no('records.date', 'indices.period_months') }} as period_no,
        indices.earliest_period_no,
        indices.collection_window
    from records
    inner join cells on records.profile_key = cells.profile_key
    inner join indices on cells.index_key = indices.index_key
)

select
    paired.*,
    case
        when paired.period_no < paired.earliest_period_no then 'before_start'
        {% for value in ranges %}
            when
                range_{{ loop.index }}.field is not null
                and {{ value }}
                not between coalesce(range_{{ loop.index }}.min_value, cast('-inf' as double))
                and coalesce(range_{{ loop.index }}.max_value, cast('inf' as double))
                then 'outside_range'
        {% endfor %}
        {% for value in ranges %}
            when
                range_{{ loop.index }}.field is not null
                and {{ value }} is null
                then 'lacks_range'
        {% endfor %}
        when not {{ is_in_time('paired', 'paired.collection_window') }} then 'late'
    end as scope_rule
from paired
{% for value in ranges %}
    left join ranges as range_{{ loop.index }}
        on
            paired.index_key = range_{{ loop.index }}.index_key
            and range_{{ loop.index }}.position = {{ loop.index }}
{% endfor %}
