-- McAllister and Fuerst report that an index of actual properties usually needs 20% of its market.
{{ config(enabled=is_enabled('appraisal')) }}

{% set least_coverage_pct, most_unpaired = 20, 0.2 %}

with returns as (
    select * from {{ ref('appraisal_returns') }}
)

select
    {{ about(kind="'coverage'", index_id='index_id', period='max(period)') }},
    'Index ' || index_id || ' covers under {{ least_coverage_pct }}% of its market in ' || count(*)
    || ' period(s), most lately ' || max(period) || ' with '
    || round(arg_max(coverage_pct, period), 1) || '%.' as message
from returns
where round(coverage_pct, 9) < {{ least_coverage_pct }}
group by index_id
union all
select
    {{ about(kind="'size'", index_id='index_id', period='max(period)') }},
    'Index ' || index_id || ': the portfolio is worth more than market_size, most lately in '
    || max(period) || '. Give both in the same unit.' as message
from returns
where round(coverage_pct, 9) > 100
group by index_id
union all
select
    {{ about(kind="'unpaired'", index_id='index_id') }},
    'Index ' || index_id || ': ' || sum(case when reason = 'unpaired' then record_count end)
    || ' of ' || sum(record_count) || ' valuations are in no link. If properties are valued less '
    || 'often than the index is computed, lower its frequency.' as message
from {{ ref('audit_summary') }}
where
    index_id in (select returns.index_id from returns) and coalesce(reason, 'unpaired') = 'unpaired'
group by index_id
having
    sum(case when reason = 'unpaired' then record_count end)
    > {{ most_unpaired }} * sum(record_count)
