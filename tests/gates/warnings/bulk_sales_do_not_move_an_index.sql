-- Ten records with one date, price and region may be one sale of a block. Like flats do sell
-- together, so they are named only where they move a period's mean log price by over 2%.
-- A shipped index has its publisher's rules.
{% set bucket = 'cast(floor(ln(price) * 1024) as integer)' %}

with indices as (
    select * from {{ ref('int_indices_published') }}
    where family is null and bulk_min_rows is null
),

observations as not materialized (
    select * from {{ ref('int_observations_measured') }}
    where exclusion is null and index_key in (select indices.index_key from indices)
),

-- Few prices are common enough to matter. Narrow buckets show where, so that the rest are never
-- counted one by one, and their records never looked up.
buckets as (
    select
        index_key,
        period_no,
        {{ bucket }} as bucket,
        count(*) as bucket_count,
        sum(count(*)) over periods as period_count,
        sum(sum(ln(price))) over periods / sum(count(*)) over periods as mean_log
    from observations
    group by index_key, period_no, {{ bucket }}
    window periods as (partition by index_key, period_no)
),

crowded as materialized (
    select * from buckets
    where
        bucket_count >= 10
        and bucket_count * (abs(bucket / 1024 - mean_log) + 0.001) > 0.002 * period_count
),

prices as (
    select
        crowded.index_key,
        crowded.period_no,
        observations.price,
        crowded.period_count,
        count(*) as price_count,
        ln(observations.price) - crowded.mean_log as gap
    from observations
    inner join crowded
        on
            observations.index_key = crowded.index_key
            and observations.period_no = crowded.period_no
            and {{ bucket }} = crowded.bucket
    group by
        crowded.index_key, crowded.period_no, observations.price, crowded.period_count,
        crowded.mean_log
),

suspects as materialized (
    select * from prices
    where price_count >= 10 and price_count * abs(gap) > 0.002 * period_count
),

suspect_rows as materialized (
    select
        suspects.*,
        observations.record_key,
        observations.profile_key
    from observations
    inner join suspects
        on
            observations.index_key = suspects.index_key
            and observations.period_no = suspects.period_no
            and observations.price = suspects.price
),

dates as materialized (
    select
        record_key,
        date
    from {{ ref('int_records_checked') }}
    where record_key in (select suspect_rows.record_key from suspect_rows)
),

groups as (
    select
        suspect_rows.index_key,
        suspect_rows.period_no,
        suspect_rows.period_count,
        suspect_rows.gap,
        profiles.region,
        count(*) as record_count
    from suspect_rows
    inner join dates on suspect_rows.record_key = dates.record_key
    inner join {{ ref('int_profiles_cleansed') }} as profiles
        on suspect_rows.profile_key = profiles.profile_key
    group by
        suspect_rows.index_key, suspect_rows.period_no, suspect_rows.period_count,
        suspect_rows.gap, suspect_rows.price, dates.date, profiles.region
    having count(*) >= 10
),

periods as (
    select
        index_key,
        period_no,
        count(region) > 0 as has_region,
        sum(record_count) as record_count,
        sum(record_count * gap) / nullif(period_count - sum(record_count), 0) as shift
    from groups
    group by index_key, period_no, period_count
)

select
    'Index ' || indices.index_id || ': in '
    || {{ period_label('periods.period_no', 'indices.period_months') }} || ', '
    || periods.record_count || ' records are in groups of ten or more with one date and price, '
    || 'and move the mean price by ' || round(100 * (exp(periods.shift) - 1), 1)
    || '%. If they are bulk sales, add bulk: {same: [date, price'
    || case when periods.has_region then ', region' else '' end || '], min_rows: 10}.' as message
from periods
inner join indices on periods.index_key = indices.index_key
where abs(periods.shift) > 0.02
qualify row_number() over (
    partition by periods.index_key order by abs(periods.shift) desc, periods.period_no
) = 1
