-- One row per index, segment and period.
select
    index_id,
    segment,
    period,
    period_start,
    period_end,
    index_value,
    level,
    standard_error,
    ci_low,
    ci_high,
    observations,
    status,
    is_provisional,
    note,
    change_pct,
    change_year_pct,
    direct_value,
    index_value_sa,
    index_value_real,
    change_standard_error,
    change_year_standard_error,
    quality,
    is_final,
    imputed_share,
    average_price,
    {{ series_key_from('index_id', 'segment_key') }} as series_key,
    coalesce(period_no = max(case when index_value is not null then period_no end) over (
        partition by index_id, segment
    ), false) as is_latest
from {{ ref('int_values_published') }}
order by index_id, segment != 'all', segment, period_no
