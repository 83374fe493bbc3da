-- Otherwise a misspelt place, or a misnamed column, would follow the headline in silence.
with kinds as (
    select * from {{ source('loaded', 'holding_kinds') }}
),

matches as (
    select * from {{ ref('int_holdings_matched') }}
),

targets as (
    select distinct
        index_key,
        index_id,
        period,
        is_chosen,
        has_value
    from matches
),

unknown as (
    select * from matches
    where segment is null
    qualify column_count = min(column_count) over (partition by kind_key)
),

files as (
    select distinct
        file,
        fields
    from kinds
),

splits as (
    select
        index_key,
        field,
        if(name = field, field, 'latitude and longitude') as wanted
    from {{ source('loaded', 'index_labels') }}
    where role = 'by'
)

select
    {{ about(
        kind="'segment'", index_id='targets.index_id', segment='unknown.asked_segment',
        subject='kinds.file'
    ) }},
    kinds.file || ', line ' || min(kinds.first_line) || ': index ' || targets.index_id
    || ' has no segment ' || unknown.asked_segment || ', so '
    || {{ counted('sum(kinds.holding_count)', 'holding follows', 'holdings follow') }}
    || ' a wider series. Check its spelling against index_series.' as message
from unknown
inner join kinds on unknown.kind_key = kinds.kind_key
inner join targets on unknown.index_key = targets.index_key
where not unknown.is_zone
group by kinds.file, targets.index_id, unknown.asked_segment
union all
-- There may be thousands of these.
select
    {{ about(kind="'zone'", index_id='unknown.index_id', subject='kinds.file') }},
    kinds.file || ': ' || {{ counted('sum(kinds.holding_count)', 'holding is', 'holdings are') }}
    || ' in a zone where index ' || unknown.index_id || ' has no records, and so on a wider series.'
    || ' The first is on line ' || min(kinds.first_line) || ', in '
    || arg_min(unknown.asked_segment, kinds.first_line) || '.' as message
from unknown
inner join kinds on unknown.kind_key = kinds.kind_key
where unknown.is_zone
group by kinds.file, unknown.index_id
union all
select
    {{ about(kind="'columns'", index_id='targets.index_id', subject='files.file') }},
    files.file || ' has none of the columns that index ' || targets.index_id || ' is split by ('
    || string_agg(distinct splits.wanted, ', ' order by splits.wanted)
    || '), so its holdings follow the headline.' as message
from targets
inner join splits on targets.index_key = splits.index_key
cross join files
group by files.file, targets.index_id
having not bool_or(array_contains(files.fields, splits.field))
union all
select
    {{ about(kind="'index'", index_id='index_id', subject='file') }},
    file || ': ' || {{ counted('sum(holding_count)', 'holding is', 'holdings are') }}
    || ' not revalued, the first on line ' || min(first_line) || ': no index '
    || coalesce('of the id ' || index_id || ' is built.', 'is named.') as message
from kinds
where kind_key not in (select matches.kind_key from matches)
group by file, index_id
union all
select
    {{ about(kind="'period'", index_id='index_id', period='period') }},
    'Index ' || index_id || ' has no value in ' || period || ', the period of revalue_to, so its '
    || 'holdings are not revalued.' as message
from targets
where is_chosen and not has_value
{% if is_enabled('hedonic') %}
    union all
    select
        {{ about(kind="'model'", index_id='targets.index_id') }},
        'Index ' || targets.index_id || ' has no modelled value for ' || sum(causes.size) filter (
            where causes.obstacle is not null
        ) || ' of its ' || sum(causes.size) || ' holdings. The commonest cause: '
        || first(
            causes.obstacle order by causes.obstacle is null asc, causes.size desc, causes.obstacle
        ) || '. See the notes in revaluations.' as message
    from (
        select
            index_key,
            obstacle,
            count(*) as size
        from {{ ref('int_avm_values') }}
        where line is not null
        group by index_key, obstacle
    ) as causes
    inner join targets on causes.index_key = targets.index_key
    group by targets.index_id
    having 5 * sum(causes.size) filter (where causes.obstacle is not null) > sum(causes.size)
{% endif %}
