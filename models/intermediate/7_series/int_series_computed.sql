-- One row per series of this build, with its name, base and note. An index that has no
-- observations still has its headline, to say so.
with indices as (
    select * from {{ ref('int_indices_published') }}
),

-- `when_thin: model` may give a series a base that its method couldn't.
series as (
    select
        index_key,
        segment,
        min(period_no) as first_period_no,
        max(base_period_no) as base_period_no,
        max(case when is_lone then period_no end) as lone_period_no
    from {{ ref('int_values_carried') }}
    group by index_key, segment
),

series_notes as (
    select
        index_key,
        segment,
        max(series_note) as note
    from {{ ref('int_estimates') }}
    group by index_key, segment
),

segments as (
    select distinct
        index_key,
        segment,
        segment_name,
        is_zone,
        region,
        city,
        community,
        category
    from {{ ref('int_cell_segments') }}
),

variables as (
    {{ from_methods('variables', dict(
        index_key='integer', kind='varchar', position='integer', is_used='boolean',
        is_lost='boolean', note='varchar'
    )) }}
),

-- Which variables are dropped, and what stands in for them. The screen has its own note.
method_notes as (
    select
        index_key,
        string_agg(note, ' ' order by is_used asc, kind desc, position asc) as note
    from variables
    where not is_lost
    group by index_key
),

asking_notes as (
    select * from {{ ref('int_asking_notes') }}
),

loss_notes as (
    select
        index_key,
        string_agg(note, ' ' order by note) as note
    from {{ ref('int_screen_lost_variables') }}
    group by index_key
),

currencies as (
    select
        index_key,
        min(currency) as currency
    from {{ ref('int_index_currencies') }}
    group by index_key
),

settings as (
    select * from {{ source('loaded', 'settings') }}
),

based as (
    select
        indices.*,
        coalesce(series.segment, 'all') as segment,
        series.base_period_no as used_base_no,
        coalesce(
            cast(bases.base_year as varchar),
            {{ period_label('series.base_period_no', 'indices.period_months') }}
        ) as base_period,
        case when bases.base_year is not null then len(bases.base_period_nos) end as base_count,
        case
            when indices.base = 'first' then series.first_period_no
            else coalesce(indices.base_period_no, kept.period_no)
        end as wanted_base_no,
        coalesce(
            nullif(indices.base, 'first'),
            {{ period_label('wanted_base_no', 'indices.period_months') }}
        ) as wanted_base,
        coalesce(base_count is null and used_base_no != wanted_base_no, false) as is_moved,
        'Only ' || {{ period_label('series.lone_period_no', 'indices.period_months') }}
        || ' could be estimated, and a lone value is no index.' as lone_note,
        series.segment is not null as has_observations
    from indices
    left join series on indices.index_key = series.index_key
    left join {{ ref('int_series_bases') }} as bases
        on series.index_key = bases.index_key and series.segment = bases.segment
    left join {{ source('loaded', 'kept_bases') }} as kept
        on
            series.index_key = kept.index_key
            and {{ segment_key('series.segment') }} = kept.segment_key
)

select
    based.index_id,
    based.segment,
    concat_ws(': ', based.name, segments.segment_name) as name,
    coalesce(segments.segment_name, 'All') as label,
    coalesce(segments.is_zone, false) as is_zone,
    {{ segment_key('based.segment') }} as segment_key,
    based.base_period,
    case when based.is_moved and coalesce(based.base, '') != 'first' then based.wanted_base end
        as missed_base,
    based.lone_note,
    thin.advice,
    coalesce(
        replace(based.unit, '{currency}', coalesce(currencies.currency, 'price')), 'index'
    ) as unit,
    segments.region,
    segments.city,
    segments.community,
    segments.category,
    nullif(concat_ws(
        ' ',
        case when settings.is_synthetic then 'Synthetic data.' end,
        case
            when not based.has_observations then 'No usable input is in its scope.'
            when based.lone_note is not null then based.lone_note
            when based.base_period is null then 'No period has a value.'
            when based.base_count < 12 // based.period_months
                then
                    'The base is the mean of the ' || based.base_count || ' of '
                    || 12 // based.period_months || ' periods of ' || based.base_period
                    || ' that have a value.'
            when based.is_moved
                then
                    'The base is ' || based.base_period || ', since ' || based.wanted_base
                    || ' has no value.'
        end,
        thin.advice,
        series_notes.note,
        asking_notes.note,
        loss_notes.note,
        method_notes.note
    ), '') as note
from based
cross join settings
left join segments on based.index_key = segments.index_key and based.segment = segments.segment
left join series_notes
    on based.index_key = series_notes.index_key and based.segment = series_notes.segment
left join {{ ref('int_series_thin') }} as thin
    on based.index_key = thin.index_key and based.segment = thin.segment
left join method_notes on based.index_key = method_notes.index_key
left join asking_notes on based.index_key = asking_notes.index_key
left join loss_notes on based.index_key = loss_notes.index_key
left join currencies on based.index_key = currencies.index_key
