-- One row per series that is thin in over a quarter of its periods, with the shortest frequency
-- at which it would not be. Failing that, the longest that helps. If none does, there is no row.
{{ config(materialized='ephemeral') }}
{% set thick_share = 0.75 %}

with periods as (
    select
        periods.index_key,
        periods.segment,
        periods.period_no,
        indices.period_months,
        -- A widened period counts its neighbours' records too.
        case when periods.status = 'widened' then 0 else periods.observations end as own_count,
        -- A regression or a stratum may need more than `min_observations` says.
        greatest(
            indices.min_observations,
            {{ fewest_observations() }},
            1 + max(case when periods.is_thin then own_count end) over (
                partition by periods.index_key, periods.segment
            )
        ) as needed,
        periods.is_thin or periods.observations < {{ fewest_observations() }} as is_short
    from {{ ref('int_values_carried') }} as periods
    inner join {{ ref('int_indices_published') }} as indices
        on periods.index_key = indices.index_key
    left join {{ ref('int_places') }} as zones
        on periods.index_key = zones.index_key and periods.segment = zones.segment and zones.is_zone
    where indices.has_sampling_error and not periods.is_suspended and zones.segment is null
),

frequencies as (
    select named.*
    from (values (3, 'quarterly'), (6, 'half_yearly'), (12, 'annual')) as named (months, name)
),

pooled as (
    select
        periods.index_key,
        periods.segment,
        frequencies.months,
        frequencies.name,
        sum(periods.own_count) >= max(periods.needed) as is_thick
    from periods
    inner join frequencies on periods.period_months < frequencies.months
    group by
        periods.index_key, periods.segment, frequencies.months, frequencies.name,
        periods.period_no * periods.period_months // frequencies.months
),

thin as (
    select
        index_key,
        segment,
        count(*) filter (where not is_short) / count(*) as own_share
    from periods
    group by index_key, segment
    having own_share < {{ thick_share }} and count(*) filter (where is_short) > 1
),

longer as (
    select
        pooled.index_key,
        pooled.segment,
        pooled.name,
        count(*) as period_count,
        count(*) filter (where pooled.is_thick) as thick_count,
        thick_count / period_count >= {{ thick_share }} as suits
    from pooled
    inner join thin on pooled.index_key = thin.index_key and pooled.segment = thin.segment
    group by pooled.index_key, pooled.segment, pooled.months, pooled.name, thin.own_share
    having thick_count > 1 and thick_count / period_count > thin.own_share
    qualify row_number() over (
        partition by pooled.index_key, pooled.segment
        order by case when suits then pooled.months end nulls last, pooled.months desc
    ) = 1
)

select
    index_key,
    segment,
    'With frequency: ' || name || ', about ' || thick_count || ' of ' || period_count
    || ' periods would have enough records.' as advice
from longer
