-- A base's own error is in every value of its series.
{% set enough = 30 %}

with headlines as (
    select
        *,
        median(observations) over (partition by index_id) as typical
    from {{ ref('int_values_published') }}
    where segment = 'all' and has_sampling_error and index_value is not null
)

select
    {{ about(kind="'thin'", index_id='index_id') }},
    'Index ' || index_id || ': its base, ' || min(period) filter (where is_in_base) || ', rests on '
    || min(base_observations) || ' observations, where a typical period has '
    || cast(min(typical) as bigint) || '. That error is in every value. Try base: '
    || min(period) filter (where observations >= least(typical, 10 * {{ enough }}))
    || '.' as message
from headlines
group by index_id
having
    min(base_observations) < least({{ enough }}, min(typical) / 2)
    and count(*) filter (where quality = 'good') < count(*) / 2
union all
select
    {{ about(kind="'moved'", index_id='computed.index_id', period='computed.missed_base') }},
    'Index ' || computed.index_id || ': its base, ' || computed.missed_base
    || ', has no value, so ' || series.base_period || ' is 100 in its place. State a base that '
    || 'has one, or bring in that period''s records.' as message
from {{ ref('int_series_computed') }} as computed
inner join {{ ref('int_series_published') }} as series
    on computed.index_id = series.index_id and computed.segment = series.segment
where computed.segment = 'all' and computed.missed_base != series.base_period
union all
select
    {{ about(kind="'frozen'", index_id='index_id', segment='segment') }},
    'Index ' || index_id || ', segment ' || segment || ': the mean of its base year is '
    || {{ figure('avg(index_value)') }} || ', not 100, since values were frozen before that year '
    || 'was final. Choose a year that is, or restate the index.' as message
from {{ ref('int_values_published') }}
where is_in_base
group by index_id, segment
having abs(avg(index_value) - 100) >= 0.005
