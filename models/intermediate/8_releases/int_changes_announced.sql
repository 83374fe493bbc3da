-- One row per reversal, large revision and change of method or rules since an index's last release.
{{ config(materialized='ephemeral') }}
-- A change smaller than this, in percent, has no direction worth telling of.
{% set flat_pct = 0.1 %}

with indices as (
    select * from {{ source('loaded', 'released_indices') }}
),

series as (
    select * from {{ ref('int_series_published') }}
),

reversals as (
    select
        index_values.*,
        series.name,
        released.as_of,
        released.change_pct as released_pct,
        released.is_provisional as was_provisional
    from {{ ref('int_values_published') }} as index_values
    inner join {{ ref('int_values_released') }} as released
        on
            index_values.index_id = released.index_id
            and index_values.segment_key = released.segment_key
            and index_values.period = released.period
    inner join series
        on index_values.index_id = series.index_id and index_values.segment = series.segment
    where
        not series.is_zone
        and index_values.change_pct * released.change_pct < 0
        and least(abs(index_values.change_pct), abs(released.change_pct)) >= {{ flat_pct }}
),

-- A restatement or a new definition says itself how far values move. Of an index's zones, only the
-- one that moved most is named.
large as (
    select
        revised.*,
        series.name,
        count(*) over (partition by revised.index_id, revised.segment) as value_count,
        count(distinct revised.segment) over told - 1 as other_count
    from {{ ref('int_values_revised') }} as revised
    inner join indices on revised.index_id = indices.index_id
    inner join {{ source('loaded', 'indices') }} as definitions
        on revised.index_id = definitions.index_id
    inner join series on revised.index_id = series.index_id and revised.segment = series.segment
    where
        abs(revised.revision_pct) > 100 * definitions.large_revision
        and coalesce(indices.changes, indices.restatement) is null
    window told as (partition by revised.index_id, if(series.is_zone, null, revised.segment))
    qualify row_number() over (
        told order by abs(revised.revision_pct) desc, revised.segment asc, revised.period asc
    ) = 1
),

rule_changes as (
    select
        index_id,
        kind,
        string_agg(cause, '; ' order by cause) as cause
    from {{ source('loaded', 'released_rule_changes') }}
    where
        not needs_effect
        or index_id in (select revised.index_id from {{ ref('int_values_revised') }} as revised)
    group by index_id, kind
),

headlines as (
    select
        indices.*,
        series.name,
        series.base_period
    from indices
    inner join series on indices.index_id = series.index_id and series.segment = 'all'
),

-- What may have moved released values. Those with a `text` are announced.
causes as (
    select
        index_id,
        'restatement' as kind,
        'the restatement' as cause,
        name || ' is restated: ' || rtrim(restatement, '.') as text
    from headlines
    where restatement is not null
    union all
    select
        index_id,
        'methodology_change' as kind,
        'the new definition' as cause,
        'The definition of ' || name || ' has changed since the release of ' || as_of || ': '
        || changes as text
    from headlines
    where changes is not null
    union all
    select
        headlines.index_id,
        rule_changes.kind,
        -- Corrections that reach an index are among the changes to its records.
        case when rule_changes.kind != 'correction' then 'new rules or tables' end as cause,
        headlines.name || ': since the release of ' || headlines.as_of || ', '
        || rule_changes.cause as text
    from headlines
    inner join rule_changes on headlines.index_id = rule_changes.index_id
    union all
    select
        index_id,
        null as kind,
        case
            when sum(records_added) > 0 then 'added records' else 'changed records'
        end as cause,
        null as text
    from {{ ref('int_record_changes') }}
    where records_added + records_removed + records_changed > 0
    group by index_id
    union all
    -- These methods revise earlier periods as later ones get records.
    select distinct
        definitions.index_id,
        null as kind,
        'the records of later periods' as cause,
        null as text
    from {{ source('loaded', 'indices') }} as definitions
    inner join {{ ref('int_values_published') }} as index_values
        on definitions.index_id = index_values.index_id and index_values.segment = 'all'
    left join {{ ref('int_values_released') }} as released
        on
            index_values.index_id = released.index_id
            and index_values.segment_key = released.segment_key
            and index_values.period = released.period
    where
        released.period is null
        and (
            definitions.method in ('repeat_sales', 'boosted')
            or (definitions.formula = 'time_dummy' and not definitions.chained)
            or (definitions.formula = 'geks' and definitions."window" is null)
            or list_contains(definitions.when_thin, 'model')
            or definitions.has_zones
        )
),

-- A revision is the effect of all causes, and must not be laid at the door of one. A restatement
-- lets them all through, so the whole effect is its own.
announced as (
    select
        causes.index_id,
        causes.kind,
        causes.text,
        string_agg(others.cause, ' and ' order by others.cause) as other_causes
    from causes
    left join causes as others
        on
            causes.index_id = others.index_id
            and coalesce(causes.cause, 'changed records') != others.cause
            and causes.kind != 'restatement'
    where causes.text is not null
    group by causes.index_id, causes.kind, causes.text
),

ranked as (
    select
        *,
        count(*) over (partition by index_id) as value_count
    from {{ ref('int_values_revised') }}
    qualify row_number() over (
        partition by index_id order by abs(revision_pct) desc nulls last, segment, period asc
    ) = 1
)

select
    index_id,
    segment,
    period,
    'trend_change' as kind,
    name || ' has changed direction. ' || period || ' was released on ' || as_of
    || case when was_provisional then ', provisionally,' else '' end
    || ' as ' || {{ movement('released_pct') }} || '. It is now ' || {{ movement('change_pct') }}
    || '.' as text
from reversals
union all
select
    index_id,
    segment,
    period,
    'large_revision' as kind,
    name || ' has ' || {{ counted('value_count', 'large revision', 'large revisions') }} || '. '
    || period || ' was released on ' || previous_as_of
    || case when was_provisional then ', provisionally,' else '' end
    || ' as ' || {{ figure('previous_value') }} || '. It is now ' || {{ figure('index_value') }}
    || ', ' || {{ movement('revision_pct') }} || '.' || case
        when other_count = 0 then ''
        else ' Others are in ' || {{ counted('other_count', 'more zone', 'more zones') }} || '.'
    end as text
from large
union all
select
    announced.index_id,
    null as segment,
    null as period,
    announced.kind,
    announced.text || '. ' || case
        when headlines.is_rereferenced
            then
                'Its values are rescaled to ' || headlines.base_period
                || ' = 100, which keeps their rates of change. Apart from that: '
        else ''
    end || case
        when not headlines.has_same_frequency then 'Its periods are new, and replace the old.'
        when ranked.index_id is null then 'No released value moves.'
        else
            coalesce('Taken together with ' || announced.other_causes || ', ', '')
            || {{ counted('ranked.value_count', 'released value moves', 'released values move') }}
            || coalesce(
                ', most in ' || ranked.period
                || case when ranked.segment = 'all' then '' else ' (' || moved.name || ')' end
                || ', from ' || {{ figure('ranked.previous_value') }} || ' to '
                || {{ figure('ranked.index_value') }},
                ''
            ) || '.'
    end as text
from announced
inner join headlines on announced.index_id = headlines.index_id
left join ranked on announced.index_id = ranked.index_id
left join series as moved on ranked.index_id = moved.index_id and ranked.segment = moved.segment
