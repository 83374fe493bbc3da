-- One row per kind of holding and segment that its values ask for, the headline among them.
-- `segment` is null if the index has no such series. `period` is the one that it is carried to.
with indices as (
    select * from {{ ref('int_indices_published') }}
),

holdings as (
    select
        holdings.*,
        indices.index_key
    from {{ source('loaded', 'holding_kinds') }} as holdings
    inner join indices on {{ fold('holdings.index_id') }} = {{ fold('indices.index_id') }}
),

groupings as (
    select
        *,
        count(*) over (partition by index_key, grouping_no) as column_count
    from {{ source('loaded', 'index_labels') }}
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
        holdings.kind_key,
        groupings.*,
        holdings.labels[array_position(holdings.fields, groupings.field)] as label,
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
),

candidates as (
    select
        kind_key,
        index_key,
        0 as grouping_no,
        0 as column_count,
        false as is_zone,
        'all' as asked_segment,
        'all' as segment_key
    from holdings
    {% for value in ['value', 'cleansed_value'] %}
        union
        select
            kind_key,
            index_key,
            grouping_no,
            column_count,
            bool_or(is_zone) as is_zone,
            string_agg(name || '=' || label, '|' order by position) as asked_segment,
            {{ segment_key("string_agg(name || '=' || " ~ value ~ ", '|' order by position)") }}
                as segment_key
        from spelled
        group by kind_key, index_key, grouping_no, column_count
        having count(*) = column_count
    {% endfor %}
),

targets as (
    {{ revaluation_targets() }}
)

select
    candidates.kind_key,
    candidates.index_key,
    candidates.column_count,
    candidates.is_zone,
    candidates.asked_segment,
    series.segment,
    targets.index_id,
    targets.period_months,
    targets.is_chosen,
    targets.has_value,
    targets.target_no as period_no,
    {{ period_label('targets.target_no', 'targets.period_months') }} as period
from candidates
inner join targets on candidates.index_key = targets.index_key
left join {{ ref('int_series_published') }} as series
    on targets.index_id = series.index_id and candidates.segment_key = series.segment_key
qualify row_number() over (
    partition by candidates.kind_key, candidates.grouping_no order by series.segment nulls last
) = 1
