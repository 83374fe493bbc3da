{#
    Whether a method's models run, or with 'valuations' those that panels and appraisals share.
    The methods are the var `methods`, else those of the var `definitions`, else all. dbt can't read
    a shipped index's file while it parses, so definitions that use one enable all.

    Neither a Python model nor YAML can call a macro, so each method's `_models.yml` repeats the rule.
#}
{% macro is_enabled(method) %}
    {%- if method == 'valuations' -%}
        {{ return(property_indices.is_enabled('panel') or property_indices.is_enabled('appraisal')) }}
    {%- endif -%}
    {%- set given = var('definitions', none) or {} -%}
    {%- set named = (given.indices or []) | map(attribute='method', default='') | list -%}
    {%- set chosen = var('methods', none) or (not given.include and '' not in named and named) -%}
    {{ return(not chosen or method in chosen | string) }}
{% endmacro %}


{# The columns that a model declares, and no rows: a documented table whose method is disabled. #}
{% macro no_rows() %}
    select
        {%- for column in (model.columns if execute else {}).values() %}
        cast(null as {{ column.data_type }}) as {{ adapter.quote(column.name) }}{{ "," if not loop.last }}
        {%- endfor %}
    where false
{% endmacro %}


{# The enabled methods in dbt_project.yml's list that emit an output. All of them emit `estimates`. #}
{% macro methods_with(output) %}
    {%- set found = [] -%}
    {%- for method, outputs in var('property_indices_methods').items()
        if output in outputs + ['estimates'] and property_indices.is_enabled(method) -%}
        {%- do found.append(method) -%}
    {%- endfor -%}
    {{ return(found) }}
{% endmacro %}


{#
    The union of their models `int_<method>_<output>`, or of those that the output is `within`.
    `columns` maps each name to its type.
#}
{% macro from_methods(output, columns, within=output) %}
    select
        {%- for name, data_type in columns.items() %}
        cast(null as {{ data_type }}) as {{ name }}{{ "," if not loop.last }}
        {%- endfor %}
    where false
    {%- for method in property_indices.methods_with(output) %}
    union all
    select {{ columns | join(', ') }} from {{ ref('int_' ~ method ~ '_' ~ within) }}
    {%- endfor %}
{% endmacro %}


{# Whether a row of `suspensions` covers a segment and period of its index. #}
{% macro is_suspended(segment_key, period_no) -%}
    coalesce(suspensions.segment_key = {{ segment_key }}, true)
    and {{ period_no }} >= suspensions.first_period_no
    and {{ period_no }} <= coalesce(suspensions.last_period_no, {{ period_no }})
{%- endmacro %}


{#
    One row per published series in `estimates` and period, from its first, or the index's start,
    to its last. `suspension` is the note of a period that is suspended.
#}
{% macro every_period(estimates) %}
    with spans as (
        select
            indices.index_key,
            indices.index_id,
            estimates.segment,
            {{ property_indices.segment_key('estimates.segment') }} as segment_key,
            max(estimates.base_period_no) as base_period_no,
            greatest(min(estimates.period_no), indices.start_period_no) as first_no,
            max(estimates.period_no) as last_no
        from {{ estimates }} as estimates
        inner join {{ ref('int_indices_published') }} as indices on estimates.index_key = indices.index_key
        group by indices.index_key, indices.index_id, indices.start_period_no, estimates.segment
    ),

    periods as not materialized (
        select *, {{ property_indices.integers_between('first_no', 'last_no') }} as period_no
        from spans
    ),

    suspended as (
        select
            periods.index_key,
            periods.segment,
            periods.period_no,
            'Suspended' || coalesce(': ' || rtrim(min(suspensions.reason), '.'), '') || '.' as suspension
        from periods
        inner join {{ source('loaded', 'suspensions') }} as suspensions
            on
                periods.index_id = suspensions.index_id
                and {{ property_indices.is_suspended('periods.segment_key', 'periods.period_no') }}
        group by periods.index_key, periods.segment, periods.period_no
    )

    select index_key, segment, segment_key, base_period_no, period_no, suspension
    from periods
    left join suspended using (index_key, segment, period_no)
{% endmacro %}
