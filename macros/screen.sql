{# What the models of the key `screen` share. #}

{#
    `int_observations_measured` as the screen sees it, for the variants that have one. `value` is
    ln(price), less the log of any size that the method divides by. That size is `z1`, and the
    other `z` are the regressors. `blank_bits` has bit N set if it lacks `zN`.
#}
{% macro screened_observations() %}
    {%- set numbers = property_indices.slots('variable') %}
    select
        *,
        ln(price) - coalesce(z1, 0) as value,
        cast(0 as bigint)
        {%- for slot in numbers %}
        + case when z{{ slot }} is null then {{ 2 ** slot }} else 0 end
        {%- endfor %} as blank_bits
    from (
        select
            {%- for name in [
                'index_key', 'record_key', 'profile_key', 'cell_key', 'period_no', 'date', 'price',
                'area_sqm'
            ] %}
            observations.{{ name }},
            {%- endfor %}
            case variants.priced_per
                when 'area' then ln(observations.area_sqm)
                when 'appraised_value' then observations.x1
            end as z1,
            {%- for slot in numbers[1:] %}
            case when variants.has_regressors then observations.x{{ slot }} end as z{{ slot }},
            {%- endfor %}
            variants.bulk_min_rows is null as screens_bulk
        from {{ ref('int_observations_measured') }} as observations
        inner join {{ source('loaded', 'variants') }} as variants
            on observations.index_key = variants.index_key
        where
            {{ property_indices.any_variant('screen') }}
            and variants.screen
            and observations.exclusion is null
            and (variants.priced_per is distinct from 'area' or observations.area_sqm is not null)
    ) as sized
{% endmacro %}


{#
    Whether a row is among those that the screen learns from, of its period or its cell. The draw is
    the far digits of the row's own `numbers`, so it is the same in any order and on any engine.
#}
{% macro is_sampled(numbers, counts) -%}
    {%- set sizes = var('property_indices_screen_sample') -%}
    (abs(
        {%- for number in numbers %}
        {{ '+ ' if not loop.first }}coalesce({{ number }}, 0) * {{ '%.12e' % (1e4 * (loop.index + 0.1) ** 0.5) }}
        {%- endfor %}
    ) % 1 < greatest(
        {{ sizes.period }} / {{ counts }}.period_count, {{ sizes.cell }} / {{ counts }}.cell_count
    ))
{%- endmacro %}


{# The `counts` that it needs, of `rows`. #}
{% macro sampling_counts(rows) %}
    select
        index_key,
        cell_key,
        period_no,
        count(*) as cell_count,
        sum(count(*)) over (partition by index_key, period_no) as period_count
    from {{ rows }}
    group by index_key, cell_key, period_no
{% endmacro %}
