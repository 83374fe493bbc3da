-- One row per index and period, from its first to a year after `as_of`.
select
    index_id,
    period,
    release_date
from {{ ref('int_release_dates') }}
order by index_id, period
