-- One row per series of this build, with its name, base and note. An index that has no
-- observations still has its headline, to say so.
with indices as (
    select * from {{ ref('int_indices_built') }}
),

-- `when_thin: model` may give a series a base that its method couldn't.
series as (
    select
        series.index_key,
        series.segment,
        series.first_period_no,
        series.series_note,
        periods.base_period_no
    from {{ ref('int_series') }} as series
    inner join {{ ref('int_series_carried') }} as periods
        on
            series.index_key = periods.index_key
            and series.segment = periods.segment
            and series.first_period_no = periods.period_no
),

segments as (
    select distinct
        index_key,
        segment,
        segment_name,
        region,
        city,
        community,
        category
    from (
        select * from {{ ref('int_cell_segments') }}
        union all
        select * from {{ ref('int_valuation_segments') }}
    ) as cell_segments
),

variable_notes as (
    select
        index_key,
        string_agg(note, ' ' order by is_used asc, kind desc, position asc) as note
    from {{ ref('int_hedonic_variables') }}
    group by index_key
),

asking_notes as (
    select * from {{ ref('int_asking_notes') }}
),

currencies as (
    select
        index_key,
        min(currency) as currency
    from {{ ref('int_index_currencies') }}
    group by index_key
),

settings as (
    select * from {{ ref('stg_input__settings') }}
),

based as (
    select
        indices.*,
        coalesce(series.segment, 'all') as segment,
        series.series_note,
        series.base_period_no as used_base_no,
        {{ period_label('series.base_period_no', 'indices.period_months') }} as base_period,
        coalesce(indices.base_period_no, series.first_period_no) as wanted_base_no,
        series.segment is not null as has_observations
    from indices
    left join series on indices.index_key = series.index_key
)

select
    based.index_id,
    based.segment,
    concat_ws(': ', based.name, segments.segment_name) as name,
    based.method,
    based.frequency,
    based.base_period,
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
            when based.base_period is null then 'No period has a value.'
            when based.used_base_no != based.wanted_base_no
                then
                    'The base is ' || based.base_period || ', since '
                    || {{ period_label('based.wanted_base_no', 'based.period_months') }}
                    || ' has no value.'
        end,
        based.series_note,
        asking_notes.note,
        variable_notes.note
    ), '') as note,
    based.family,
    settings.is_synthetic,
    based.definition
from based
cross join settings
left join segments on based.index_key = segments.index_key and based.segment = segments.segment
left join variable_notes on based.index_key = variable_notes.index_key
left join asking_notes on based.index_key = asking_notes.index_key
left join currencies on based.index_key = currencies.index_key
