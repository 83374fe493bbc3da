-- One row per synthetic sale, in place of your own source. Prices rise by 2% a quarter, while the
-- homes that sell grow larger.
with homes as (
    select
        sale_no,
        sale_no // 60 as quarter_no,
        50 + sale_no * 37 % 60 + 5 * quarter_no as floor_area,
        case when sale_no % 3 = 0 then 'Harbour' else 'Hills' end as district
    from range(480) as sales (sale_no)
)

select
    sale_no,
    district,
    floor_area,
    cast(date '2022-02-01' + to_months(3 * quarter_no) as date) as sold_on,
    round(
        3000 * floor_area * power(1.02, quarter_no)
        * case when district = 'Harbour' then 1.4 else 1 end
    ) as amount
from homes
