-- One row per kind of holding and period that some are dated in: the factors that carry them along
-- the series with the least expected error, or else the `obstacle`.
-- A segment is taken to stray from the rest by at least this much in a year, for each column.
{% set least_drift = 0.02 %}

with matches as (
    select * from {{ ref('int_holdings_matched') }}
),

targets as (
    select distinct
        index_key,
        index_id,
        period_no
    from matches
),

kinds as (
    select * from matches
    where column_count = 0
),

wanted as (
    select distinct
        kinds.kind_key,
        {{ period_no('holdings.date', 'kinds.period_months') }} as period_no
    from {{ source('loaded', 'holdings') }} as holdings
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
        latest.segment_key,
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
        power(margin / {{ normal_95() }}, 2) as variance,
        coalesce('poor' in (latest.quality, earlier.quality), false) as is_poor,
        'modelled' in (latest.status, earlier.status) as is_modelled,
        nullif(concat_ws(
            ' ',
            case
                when earlier.status != 'ok' then earlier.period || ' is ' || earlier.status || '.'
            end,
            case
                when latest.status != 'ok' and latest.period != earlier.period
                    then latest.period || ' is ' || latest.status || '.'
            end,
            case when latest.is_provisional then latest.period || ' is provisional.' end,
            case when is_poor then 'Its series is of poor quality, and none is better.' end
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

groupings as (
    select distinct
        index_key,
        grouping_no,
        {{ segment_key('segment') }} as segment_key
    from {{ ref('int_cell_segments') }}
    where index_key in (select targets.index_key from targets)
),

strays as (
    select
        changes.*,
        groupings.grouping_no,
        power(ln(changes.factor / headline.factor), 2) as squared_gap,
        greatest(changes.variance - headline.variance, 0) as noise,
        greatest(1 - coalesce(changes.series_size / nullif(headline.series_size, 0), 0), 0)
        * {{ least_drift }} as drift,
        case
            when not changes.is_poor and not changes.is_modelled and squared_gap is not null
                then power(changes.variance + power({{ least_drift }}, 2), -2)
        end as trust
    from changes
    left join changes as headline
        on
            changes.index_key = headline.index_key
            and changes.period_no = headline.period_no
            and headline.segment = 'all'
    left join groupings
        on changes.index_key = groupings.index_key and changes.segment_key = groupings.segment_key
),

-- How far the segments of one grouping truly part from the headline: their gaps, less the noise.
spreads as (
    select
        index_key,
        grouping_no,
        period_no,
        {{ weighted_mean('(squared_gap - noise)', 'trust') }} as spread
    from strays
    where trust is not null
    group by index_key, grouping_no, period_no
),

-- A series adds its own variance to a holding's squared error, and takes off what it explains.
chosen as (
    select
        wanted.kind_key,
        matches.column_count,
        strays.*,
        strays.variance - greatest(
            matches.column_count * power(strays.drift, 2) * strays.months / 12,
            spreads.spread,
            -- One segment may plainly go its own way.
            case
                when strays.squared_gap > 9 * strays.noise then strays.squared_gap - strays.noise
            end,
            -- The model has already weighed the segment against the headline.
            case when strays.is_modelled and matches.column_count > 0 then strays.variance end,
            -- A zone's gap is what the model has kept as real, so its noise is paid for.
            case
                when matches.is_zone
                    then
                        strays.variance
                        + greatest(strays.squared_gap, power(strays.drift, 2) * strays.months / 12)
            end
        ) as expected_error
    from wanted
    inner join matches on wanted.kind_key = matches.kind_key
    inner join strays
        on
            matches.index_key = strays.index_key
            and matches.segment = strays.segment
            and wanted.period_no = strays.period_no
    left join spreads
        on
            strays.index_key = spreads.index_key
            and strays.grouping_no = spreads.grouping_no
            and strays.period_no = spreads.period_no
    qualify row_number() over (
        partition by wanted.kind_key, wanted.period_no
        order by
            strays.is_poor and not matches.is_zone asc, expected_error asc nulls last,
            matches.column_count desc, strays.series_size asc, strays.segment asc
    ) = 1
),

-- Whether a narrower series than the chosen one had both values.
narrowest as (
    select
        matches.kind_key,
        changes.period_no,
        max(matches.column_count) as column_count
    from matches
    inner join changes
        on matches.index_key = changes.index_key and matches.segment = changes.segment
    group by matches.kind_key, changes.period_no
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
    chosen.segment,
    {{ series_key('kinds.index_id', 'chosen.segment') }} as series_key,
    coalesce(kinds.has_value and wanted.period_no > kinds.period_no, false) as is_later,
    {{ period_label('greatest(wanted.period_no, kinds.period_no)', 'kinds.period_months') }}
        as period,
    case when is_later then 1 else chosen.factor end as factor,
    case when is_later then 0 else chosen.margin end as margin,
    -- The resales hold the headline's error, but a thin segment has more.
    -sqrt(power(dispersion.low, 2) + power(coalesce(chosen.margin, 0), 2)) as property_low,
    sqrt(power(dispersion.high, 2) + power(coalesce(chosen.margin, 0), 2)) as property_high,
    concat_ws(
        ' ',
        'The index has no segment ' || asked.unknown_segment || '.',
        case
            when narrowest.column_count < asked.column_count
                then 'Its own segment lacks a value in one of the periods.'
            when chosen.column_count < asked.column_count
                then 'A wider series has less expected error than its own segment.'
        end,
        chosen.caveats,
        case
            when is_later
                then
                    'It keeps its own value, since it is dated after ' || kinds.period
                    || ', the period that the others are carried to.'
            when chosen.margin is null then 'No interval: the index has no standard error here.'
            else 'The interval covers the index''s error, not this property''s.'
        end
    ) as note,
    case
        when dispersion.is_resale is null then 'No range: too few sales to measure one.'
        when not dispersion.is_resale then 'Its range is wide: it is from like properties.'
    end as range_note,
    case
        when chosen.segment is not null or is_later then null
        else
            'none of its series has a value in both '
            || {{ period_label('wanted.period_no', 'kinds.period_months') }}
            || ' and ' || kinds.period
    end as obstacle
from wanted
inner join kinds on wanted.kind_key = kinds.kind_key
inner join asked on wanted.kind_key = asked.kind_key
{% for table in ['chosen', 'narrowest'] %}
    left join {{ table }}
        on wanted.kind_key = {{ table }}.kind_key and wanted.period_no = {{ table }}.period_no
{% endfor %}
left join {{ ref('int_price_dispersion') }} as dispersion
    on
        kinds.index_key = dispersion.index_key
        and coalesce(chosen.months, 0) between dispersion.first_month and dispersion.last_month
