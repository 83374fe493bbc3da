-- A variable that comes from the price, such as a commission, explains the trend away. A number
-- is suspect if its ranks nearly repeat the price's, or are close and also follow them from period
-- to period, which no feature of a property does. A text is if its values are bands of the price.
-- About 20,000 records of an index are enough to tell.
{% set draw = fingerprint(['observations.price', 'observations.period_no']) %}
{% set draws = 2 ** 30 %}

with indices as (
    select * from {{ ref('int_indices_published') }}
),

variables as (
    select numbers.*
    from {{ source('loaded', 'index_numbers') }} as numbers
    inner join indices
        on numbers.index_key = indices.index_key and array_contains(indices.numeric, numbers.term)
    where numbers.role = 'variable' and numbers.field not in ('area_sqm', 'area_sqft')
),

labels as (
    select cells.*
    from {{ ref('int_cell_values') }} as cells
    inner join indices
        on cells.index_key = indices.index_key and array_contains(indices.categorical, cells.field)
    where cells.role = 'level' and cells.field not in {{ text_list(profile_columns()) }}
),

sampling as (
    select
        cells.index_key,
        cast(ceil(sum(counts.record_count) / 20000) as bigint) as one_in
    from {{ ref('int_profile_cells') }} as cells
    inner join {{ ref('int_record_counts') }} as counts on cells.profile_key = counts.profile_key
    where
        cells.index_key in (select variables.index_key from variables)
        or cells.index_key in (select labels.index_key from labels)
    group by cells.index_key
),

sampled as materialized (
    select observations.*
    from {{ ref('int_observations_measured') }} as observations
    inner join sampling on observations.index_key = sampling.index_key
    where
        observations.exclusion is null
        and abs(cast({{ draw }} % {{ draws }} as bigint)) * sampling.one_in < {{ draws }}
),

pairs as (
    {% for target, value in {'price': 'price', 'price per m²': 'price / area_sqm'}.items() %}
        select
            sampled.index_key,
            variables.term,
            '{{ target }}' as target,
            sampled.period_no,
            sampled.area_sqm,
            {{ value }} as y,
            case variables.position
                {% for slot in slots('variable') %}
                    when {{ slot }} then sampled.x{{ slot }}
                {% endfor %}
            end as x
        from sampled
        inner join variables on sampled.index_key = variables.index_key
        {{ "union all" if not loop.last }}
    {% endfor %}
),

ranked as (
    select
        index_key,
        term,
        target,
        period_no,
        x,
        {% for name in ['x', 'y', 'area_sqm'] %}
            percent_rank() over (partition by index_key, term, target order by {{ name }})
                as {{ name }}_rank{% if not loop.last %},{% endif %}
        {% endfor %}
    from pairs
    where x is not null and y is not null
),

centred as (
    select
        *,
        avg(x_rank) over periods as x_level,
        avg(y_rank) over periods as y_level
    from ranked
    window periods as (partition by index_key, term, target, period_no)
),

suspects as (
    select
        index_key,
        term,
        'follows the ' || target || ' closely (rank correlation ' || round(corr(x_rank, y_rank), 2)
        || ')' as finding
    from centred
    group by index_key, term, target
    having
        count(*) >= 30 and count(distinct x) >= 10 and var_pop(y_rank) > 0
        -- Another measure of size is no suspect.
        and (var_pop(area_sqm_rank) = 0 or abs(corr(x_rank, area_sqm_rank)) < corr(x_rank, y_rank))
        and (
            corr(x_rank, y_rank) > 0.95
            or (
                corr(x_rank, y_rank) > 0.7
                and var_pop(y_level) / var_pop(y_rank) > 5 * count(distinct period_no) / count(*)
                and regr_slope(x_level, y_level) > 0.7
            )
        )
    qualify row_number() over (partition by index_key, term order by target) = 1
),

bands as (
    select
        labels.index_key,
        labels.field,
        count(distinct sampled.price) as price_count,
        min(sampled.price) >= lag(max(sampled.price)) over (
            partition by labels.index_key, labels.field order by min(sampled.price)
        ) as is_above
    from sampled
    inner join labels on sampled.index_key = labels.index_key and sampled.cell_key = labels.cell_key
    where labels.value is not null
    group by labels.index_key, labels.field, labels.value_key
),

findings as (
    select * from suspects
    union all
    select
        index_key,
        field as term,
        'has values that are bands of the price' as finding
    from bands
    group by index_key, field
    having bool_and(is_above) and sum(price_count) - max(price_count) >= 20
)

select
    {{ about(index_id='indices.index_id', subject='findings.term') }},
    'Index ' || indices.index_id || ': ' || findings.term || ' ' || findings.finding
    || '. If it is worked out from the price, as a fee or a tax is, it flattens the index: '
    || 'remove it.' as message
from findings
inner join indices on findings.index_key = indices.index_key
