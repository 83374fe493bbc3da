-- One row per value that differs from its index's last release, with what changed behind it.
with revised as (
    select * from {{ ref('int_values_revised') }}
),

changes as (
    select * from {{ ref('int_record_changes') }}
)

select
    revised.index_id,
    revised.segment,
    revised.period,
    revised.previous_value,
    revised.index_value,
    revised.revision_pct,
    revised.previous_as_of,
    revised.was_provisional,
    {% for name in ['records_added', 'records_removed', 'records_changed'] %}
        case when changes.index_id is null then 0 else changes.{{ name }} end as {{ name }},
    {% endfor %}
    revised.is_definition_changed,
    {{ series_key_from('revised.index_id', 'revised.segment_key') }} as series_key
from revised
left join changes
    on
        revised.index_id = changes.index_id
        and revised.segment_key = changes.segment_key
        and revised.period = changes.period
order by revised.index_id, revised.segment != 'all', revised.segment, revised.period
