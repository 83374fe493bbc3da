{% set least_effect = 0.03 %}

select
    'Index ' || indices.index_id || ': ' || effects.quick_count || ' resales within a year '
    || case when effects.log_effect > 0 then 'raise' else 'lower' end
    || ' a least-squares index by ' || round(100 * abs(exp(effects.log_effect) - 1), 1) || '% from '
    || {{ period_label('effects.first_period_no', 'indices.period_months') }} || ' to '
    || {{ period_label('effects.last_period_no', 'indices.period_months') }}
    || '. Such resales are often renovations. Try `pairs: {min_days: 366}`.' as message
from {{ ref('int_repeat_sales_quick_resales') }} as effects
inner join {{ ref('int_indices_published') }} as indices on effects.index_key = indices.index_key
where abs(effects.log_effect) > greatest({{ least_effect }}, 2 * effects.standard_error)
