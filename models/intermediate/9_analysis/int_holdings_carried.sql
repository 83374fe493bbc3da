-- One row per kind of holding and period that some are dated in: the factors that carry them along
-- the narrowest series with both values, or else the `obstacle`.
with matches as (
    select * from {{ ref('int_holdings_matched') }}
),

targets as (
    select * from {{ ref('int_revaluation_periods') }}
),

kinds as (
    select
        matches.kind_key,
        targets.*
    from matches
    inner join targets on matches.index_key = targets.index_key
    where matches.column_count = 0
),

wanted as (
    select distinct
        kinds.kind_key,
        {{ period_no('holdings.date', 'kinds.period_months') }} as period_no
    from {{ ref('stg_reference__holdings') }} as holdings
    inner join kinds on holdings.kind_key = kinds.kind_key
    where holdings.date is not null
),

index_values as (
    select
        targets.index_key,
        published.*,
        published.period_no = targets.period_no as is_target,
        published.period < series.base_period as is_before_base,
        sum(published.observations) over (partition by published.index_id, published.segment)
            as series_size
    from {{ ref('int_values_published') }} as published
    inner join targets on published.index_id = targets.index_id
    inner join {{ ref('int_series_published') }} as series
        on published.index_id = series.index_id and published.segment = series.segment
    where published.index_value is not null
),

errors as (
    select
        errors.*,
        bases.revalued_period_no
    from {{ ref('int_value_errors') }} as errors
    inner join {{ ref('int_series_bases') }} as bases
        on errors.index_key = bases.index_key and errors.segment = bases.segment
),

changes as (
    select
        latest.index_key,
        latest.segment,
        latest.series_size,
        earlier.period_no,
        (latest.period_no - earlier.period_no) * latest.period_months as months,
        latest.index_value / earlier.index_value as factor,
        -- Frozen values may have no covariance any more. The last two branches err on the wide
        -- side: only a trend through the base can make it negative.
        greatest(errors.quantile, {{ normal_95() }}) * case
            when latest.period = earlier.period then 0 * latest.standard_error
            when latest.standard_error + earlier.standard_error is null then null
            when errors.revaluation_error is not null then errors.revaluation_error
            when
                'modelled' in (latest.status, earlier.status)
                and latest.is_before_base != earlier.is_before_base
                then latest.standard_error + earlier.standard_error
            else sqrt(power(latest.standard_error, 2) + power(earlier.standard_error, 2))
        end as margin,
        nullif(concat_ws(
            ' ',
            case
                when earlier.status != 'ok' then earlier.period || ' is ' || earlier.status || '.'
            end,
            case
                when latest.status != 'ok' and latest.period != earlier.period
                    then latest.period || ' is ' || latest.status || '.'
            end,
            case when latest.is_provisional then latest.period || ' is provisional.' end
        ), '') as caveats
    from index_values as latest
    inner join index_values as earlier
        on latest.index_key = earlier.index_key and latest.segment = earlier.segment
    left join errors
        on
            earlier.index_key = errors.index_key
            and earlier.segment = errors.segment
            and earlier.period_no = errors.period_no
            and latest.period_no = errors.revalued_period_no
    where latest.is_target and earlier.period_no <= latest.period_no
),

narrowest as (
    select
        wanted.kind_key,
        matches.column_count,
        changes.*
    from wanted
    inner join matches on wanted.kind_key = matches.kind_key
    inner join changes
        on
            matches.index_key = changes.index_key
            and matches.segment = changes.segment
            and wanted.period_no = changes.period_no
    qualify row_number() over (
        partition by wanted.kind_key, wanted.period_no
        order by matches.column_count desc, changes.series_size asc, changes.segment asc
    ) = 1
),

asked as (
    select
        kind_key,
        min(asked_segment) filter (where is_first_unknown) as unknown_segment,
        max(column_count) filter (where segment is not null) as column_count
    from (
        select
            *,
            segment is null and column_count = min(column_count) over (
                partition by kind_key, segment is null
            ) as is_first_unknown
        from matches
    ) as marked
    group by kind_key
)

select
    wanted.kind_key,
    wanted.period_no,
    narrowest.segment,
    narrowest.factor,
    narrowest.margin,
    -- The resales hold the headline's error, but a thin segment has more.
    -sqrt(power(dispersion.low, 2) + power(coalesce(narrowest.margin, 0), 2)) as property_low,
    sqrt(power(dispersion.high, 2) + power(coalesce(narrowest.margin, 0), 2)) as property_high,
    concat_ws(
        ' ',
        'The index has no segment ' || asked.unknown_segment || '.',
        case
            when narrowest.column_count < asked.column_count
                then 'Its own segment lacks a value in one of the periods.'
        end,
        narrowest.caveats,
        case
            when narrowest.margin is null then 'No interval: the index has no standard error here.'
            else 'The interval covers the index''s error, not this property''s.'
        end,
        case
            when dispersion.is_resale is null then 'No range: too few sales to measure one.'
            when not dispersion.is_resale then 'Its range is wide: it is from like properties.'
        end
    ) as note,
    case
        when narrowest.segment is not null then null
        when not kinds.has_value
            then 'the index has no value' || coalesce(' in ' || kinds.period, '')
        when wanted.period_no > kinds.period_no
            then
                'it is dated after the '
                || case when kinds.is_chosen then 'chosen' else 'index''s latest' end
                || ' period, ' || kinds.period
        else
            'none of its series has a value in both '
            || {{ period_label('wanted.period_no', 'kinds.period_months') }}
            || ' and ' || kinds.period
    end as obstacle
from wanted
inner join kinds on wanted.kind_key = kinds.kind_key
inner join asked on wanted.kind_key = asked.kind_key
left join narrowest
    on wanted.kind_key = narrowest.kind_key and wanted.period_no = narrowest.period_no
left join {{ ref('int_price_dispersion') }} as dispersion
    on
        narrowest.index_key = dispersion.index_key
        and narrowest.months between dispersion.first_month and dispersion.last_month
