-- One row per appraisal index, property and period in which it is valued: its last valuation, and
-- its cash flows to date, so that those between any two periods are a difference.
{% set flows = ['capex', 'receipts', 'net_income'] %}

with selected as (
    select * from {{ ref('int_valuations_selected') }}
),

valuations as (
    select * from {{ ref('int_valuations_screened') }}
    where input = 'appraisals' and exclusion is null
),

-- A row that `where` leaves out still holds money that was spent between two that it keeps.
running as (
    select
        selected.index_key,
        valuations.subject,
        selected.period_no,
        selected.cell_key,
        selected.exclusion,
        valuations.valuation_key,
        valuations.last_date,
        {% for name in flows %}
            sum({{ exact_money('valuations.' ~ name) }}) over (
                partition by selected.index_key, valuations.subject order by valuations.last_date
            ) as {{ name }}_to_date,
        {% endfor %}
        {{ exact_money('valuations.value') }} as value
    from selected
    inner join valuations on selected.valuation_key = valuations.valuation_key
)

select
    index_key,
    subject,
    period_no,
    cell_key,
    valuation_key,
    {% for name in flows %}
        {{ name }}_to_date,
    {% endfor %}
    value
from running
where exclusion is null and value is not null
qualify row_number() over (partition by index_key, subject, period_no order by last_date desc) = 1
