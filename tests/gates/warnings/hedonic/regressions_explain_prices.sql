{{ config(enabled=is_enabled('hedonic')) }}

{% set low_r_squared = 0.4 %}
{% set low_support = 0.5 %}

select
    {{ about(kind="'fit'", index_id='index_id', period='max(period)') }},
    'Index ' || index_id || ': R² is under {{ low_r_squared }} in ' || count(*)
    || ' of its periods, down to ' || round(min(r_squared), 2) || ' in '
    || arg_min(period, (r_squared, period)) || '. A variable may be missing.' as message
from {{ ref('hedonic_estimates') }}
where segment = 'all' and r_squared < {{ low_r_squared }}
group by index_id
union all
select
    {{ about(kind="'support'", index_id='index_id', period='max(period)') }},
    'Index ' || index_id || ': under half of the records are comparable in ' || count(*)
    || ' of its periods, down to ' || round(100 * min(common_support)) || '% in '
    || arg_min(period, (common_support, period))
    || '. Try `chained: true`, or fewer levels.' as message
from {{ ref('hedonic_estimates') }}
where segment = 'all' and common_support < {{ low_support }}
group by index_id
