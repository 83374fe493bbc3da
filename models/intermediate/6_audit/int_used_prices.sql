-- One row per variant, cell and period: the sums of the prices that it uses, and of those that it
-- would use but for a pair.
select
    index_key,
    cell_key,
    period_no,
    reason is not null as is_unpaired,
    count(*) as record_count,
    sum({{ exact_money('price') }}) as price_sum,
    sum(cast(ln(price) as decimal(18, 14))) as log_price_sum
from {{ ref('int_observations_audited') }}
where coalesce(reason, 'unpaired') = 'unpaired'
group by index_key, cell_key, period_no, is_unpaired
