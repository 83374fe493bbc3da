-- One row per benchmark and period, scaled so that it can be drawn beside its series.
select
    index_id,
    segment,
    name,
    period,
    value * exp(mean_gap) as value,
    {{ series_key('index_id', 'segment') }} as series_key
from {{ ref('int_benchmarks_matched') }}
where mean_gap is not null
order by index_id, segment != 'all', segment, name, period_no
