-- One row per series and period, on the published base, with its average price and its quality.
-- No interval covers the error of an imputation, so much of one lowers the quality.
{% set most_imputed = dict(good=0.1, fair=1 / 3) %}

with extrapolations as (
    {{ from_methods('extrapolations', dict(
        index_key='integer', segment='varchar', period_no='integer', is_far_fetched='boolean'
    ), within='estimates') }}
),

far_fetched as (
    select
        index_key,
        {{ segment_key('segment') }} as segment_key,
        period_no
    from extrapolations
    where is_far_fetched
),

linked as (
    select
        linked.*,
        linked.new_base is not null as is_rescaled,
        series.base_period in (linked.period, left(linked.period, 4))
        and linked.index_value is not null as is_in_base,
        {% for name in ['index_value', 'standard_error', 'ci_low', 'ci_high', 'average_price'] %}
            computed.{{ name }} as computed_{{ name }},
        {% endfor %}
        indices.has_sampling_error,
        far_fetched.index_key is not null as is_far_fetched,
        case when linked.new_base is null then released.quality end as frozen_quality,
        try_cast(replace(indices.revisions, 'frozen', '0') as integer) as open_count,
        coalesce(linked.period_no <= latest.period_no - open_count, false) as is_closed
    from {{ ref('int_values_linked') }} as linked
    inner join {{ source('loaded', 'indices') }} as indices
        on linked.index_id = indices.index_id
    left join {{ ref('int_latest_periods') }} as latest on linked.index_id = latest.index_id
    left join {{ ref('int_series_published') }} as series
        on linked.index_id = series.index_id and linked.segment_key = series.segment_key
    left join {{ ref('int_values_computed') }} as computed
        on
            linked.index_id = computed.index_id
            and linked.segment_key = computed.segment_key
            and linked.period_no = computed.period_no
    left join {{ ref('int_values_released') }} as released
        on
            linked.is_frozen
            and linked.index_id = released.index_id
            and linked.segment_key = released.segment_key
            and linked.period_no = released.period_no
    left join far_fetched
        on
            indices.index_key = far_fetched.index_key
            and linked.segment_key = far_fetched.segment_key
            and linked.period_no = far_fetched.period_no
),

series as (
    select
        index_id,
        segment_key,
        count(index_value) as value_count,
        sum(observations) filter (where is_in_base) as base_observations,
        -- Released average prices go on as they began.
        coalesce(
            arg_max(average_price / index_value, period_no)
            filter (where is_frozen and not is_rescaled),
            {{ ordered_mean('computed_average_price') }} filter (where is_in_base) / 100
        ) as price_of_a_point
    from linked
    group by index_id, segment_key
),

rescaled as (
    select
        {% for name in [
            'index_id', 'segment', 'segment_key', 'period_months', 'period_no', 'period',
            'period_start', 'period_end', 'level', 'change_pct', 'change_year_pct', 'observations',
            'status', 'is_provisional', 'note', 'imputed_share', 'is_thin', 'is_suspended',
            'is_frozen', 'lacks_link', 'rescale', 'is_in_base', 'has_sampling_error',
            'frozen_quality', 'is_far_fetched'
        ] %}
            linked.{{ name }},
        {% endfor %}
        {% for name in ['index_value', 'direct_value', 'index_value_sa'] %}
            linked.{{ name }} * linked.rescale as {{ name }},
        {% endfor %}
        linked.index_value_real * if(linked.is_rescaled, linked.real_rescale, 1)
            as index_value_real,
        -- Released errors were against the old base.
        case
            when not linked.is_rescaled then linked.standard_error
            when linked.index_value is not null then linked.computed_standard_error
        end as standard_error,
        {% for name in ['ci_low', 'ci_high'] %}
            case
                when not linked.is_rescaled then linked.{{ name }}
                else
                    linked.index_value * linked.rescale
                    * (linked.computed_{{ name }} / linked.computed_index_value)
            end as {{ name }},
        {% endfor %}
        {% for name in ['change', 'change_year'] %}
            case when linked.{{ name }}_pct is not null then linked.{{ name }}_standard_error end
                as {{ name }}_standard_error,
        {% endfor %}
        coalesce(
            case when linked.is_frozen and not linked.is_rescaled then linked.average_price end,
            linked.index_value * linked.rescale * series.price_of_a_point
        ) as average_price,
        linked.is_frozen or (linked.is_closed and not linked.is_provisional) as is_final,
        series.base_observations,
        series.value_count
    from linked
    inner join series
        on linked.index_id = series.index_id and linked.segment_key = series.segment_key
)

select
    *,
    case
        when index_value is null or not has_sampling_error then null
        when frozen_quality is not null then frozen_quality
        -- A modelled segment rests on the headline's records too.
        when
            least(observations, base_observations) < {{ fewest_observations() }}
            and (status != 'modelled' or segment = 'all')
            then 'poor'
        when value_count = 1 or is_far_fetched then 'poor'
        {% for grade, width in [('good', 0.05), ('fair', 0.15)] %}
            when
                ln(ci_high / index_value) <= {{ width }}
                and coalesce(imputed_share, 0) < {{ most_imputed[grade] }}
                then '{{ grade }}'
        {% endfor %}
        else 'poor'
    end as quality
from rescaled
