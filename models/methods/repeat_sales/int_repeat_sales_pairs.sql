-- One row per repeat-sales index and usable sale, with the property's sale before it.
-- `pair_exclusion` says why those two are no pair, and `exclusion` why the sale is in none.
{% set variables = 'x' ~ slots('variable') | join(', x') %}
{% set numbers = [] %}
{% for slot in slots('variable') %}
    {% do numbers.append('observations.x' ~ slot) %}
{% endfor %}

{% set rule %}
    case
        when property_id is null or SIDE_date is null then null
        when abs(period_no - SIDE_period_no) < min_gap then 'no_pair'
        when abs(date - SIDE_date) < min_days then 'quick_pair'
        when same_key != SIDE_same_key then 'unlike_pair'
        when
            abs(ln(price) - ln(SIDE_price))
            > ln(1 + max_annual_change) * greatest(1, abs(date - SIDE_date) / 365.25) + 1e-12
            then 'steep_pair'
        else 'kept'
    end
{% endset %}

with variants as (
    select
        variants.min_gap,
        variants.cluster_by,
        rules.*
    from {{ ref('stg_definitions__variants') }} as variants
    inner join {{ ref('stg_repeat_sales__pair_rules') }} as rules
        on variants.index_key = rules.index_key
),

observations as (
    select * from {{ ref('int_observations') }}
    where exclusion is null and {{ any_variant("method = 'repeat_sales'") }}
),

records as (
    select * from {{ ref('int_records_checked') }}
),

profiles as (
    select * from {{ ref('int_profiles_cleansed') }}
),

-- 3 and 3.0 agree.
cells as (
    select
        cell_values.index_key,
        cell_values.cell_key,
        {{ set_fingerprint([
            'cell_values.field',
            'coalesce(cast(try_cast(cell_values.value as double) as varchar), cell_values.value_key)'
        ]) }} filter (where array_contains(variants.same, cell_values.field)) as same_key,
        max(case
            when cell_values.field = variants.cluster_by and cell_values.value is not null
                then {{ fingerprint(['cell_values.value_key']) }}
        end) as cluster_key
    from {{ ref('int_cell_values') }} as cell_values
    inner join variants on cell_values.index_key = variants.index_key
    where cell_values.role = 'level'
    group by cell_values.index_key, cell_values.cell_key
),

sales as (
    select
        observations.index_key,
        observations.record_key,
        observations.cell_key,
        observations.period_no,
        observations.price,
        coalesce(cells.cluster_key, 0) as cluster_key,
        {{ fingerprint(['cells.same_key'] + numbers) }} as same_key,
        {{ numbers | join(', ') }},
        profiles.market_key,
        records.property_id,
        records.date,
        records.record_id
    from observations
    inner join variants on observations.index_key = variants.index_key
    inner join records on observations.record_key = records.record_key
    inner join profiles on observations.profile_key = profiles.profile_key
    left join cells
        on observations.index_key = cells.index_key and observations.cell_key = cells.cell_key
),

-- Two registries may use the same id. Sales that tie up to `record_key` are alike to the index.
neighbours as (
    select
        *,
        {% for name in ['period_no', 'date', 'price', 'same_key'] %}
            lag({{ name }}) over history as previous_{{ name }},
            lead({{ name }}) over history as next_{{ name }},
        {% endfor %}
        lag(cell_key) over history as previous_cell_key,
        lag(record_key) over history as previous_record_key
    from sales
    window history as (
        -- The last key keeps the sales of no property from being one vast history.
        partition by
            index_key, market_key, property_id, case when property_id is null then record_key end
        order by date, record_id, price, cell_key, {{ variables }}, record_key
    )
),

judged as (
    select
        neighbours.*,
        {{ rule | replace('SIDE', 'previous') }} as as_second,
        {{ rule | replace('SIDE', 'next') }} as as_first
    from neighbours
    inner join variants on neighbours.index_key = variants.index_key
)

select
    index_key,
    record_key,
    cell_key,
    cluster_key,
    period_no,
    price,
    previous_record_key,
    previous_cell_key,
    previous_period_no,
    previous_price,
    date - previous_date as days,
    coalesce(as_second = 'kept', false) as ends_pair,
    nullif(as_second, 'kept') as pair_exclusion,
    case
        when property_id is null then 'no_property'
        when as_second = 'kept' or as_first = 'kept' then null
        else coalesce(nullif(as_second, 'no_pair'), as_first, 'no_pair')
    end as exclusion
from judged
