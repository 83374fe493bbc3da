{#
    The columns with which a warning gate says what each message is about. Each is given as SQL.
    `kind` tells apart the messages of a gate that has several. `subject` is whatever else tells one
    warning from another: never a count, so that a warning keeps its key while the input grows.
    `period` is the latest that is concerned, so that a new case is a new warning.
#}
{% macro about(kind='null', index_id='null', segment='null', period='null', subject='null') -%}
    cast({{ kind }} as varchar) as warning_kind,
    cast({{ index_id }} as varchar) as warning_index_id,
    cast({{ segment }} as varchar) as warning_segment,
    cast({{ period }} as varchar) as warning_period,
    cast({{ subject }} as varchar) as warning_subject
{%- endmacro %}


{#
    What the gates found: the rows of the table `warnings`, and the first messages of the others.
    A host project can configure an error gate to warn or pass, so there dbt's verdict isn't trusted.
#}
{% macro gate_findings(results) %}
    {%- set shown = 8 -%}
    {%- set findings = {'warn': [], 'fail': [], 'disarmed': []} -%}
    {%- for result in results | sort(attribute='node.name')
        if result.status in ('pass', 'warn', 'fail') and result.node.resource_type == 'test'
        and result.node.package_name == 'property_indices'
        and (property_indices.is_error_gate(result.node) or 'warnings' in result.node.fqn)
        and (result.status != 'pass' or property_indices.may_hide_faults(result)) -%}
        {%- set is_error_gate = property_indices.is_error_gate(result.node) -%}
        {%- if is_error_gate or result.status == 'fail' -%}
            {%- set found = run_query(
                'select message from (' ~ result.node.compiled_code ~ '\n) order by message limit ' ~ shown
            ) -%}
            {%- do findings.fail.extend(found.columns[0].values()) -%}
            {%- if found.rows and result.status != 'fail' -%}
                {%- do findings.disarmed.append(result.node.name) -%}
            {%- endif -%}
            {%- if result.failures > shown -%}
                {%- do findings.fail.append(
                    'and ' ~ (result.failures - shown) ~ ' more from the gate ' ~ result.node.name ~ '.'
                ) -%}
            {%- endif -%}
        {%- else -%}
            {%- do findings.warn.extend(fromjson(run_query(property_indices.warnings_of(result.node)).rows[0][0]).rows or []) -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(findings) }}
{% endmacro %}


{% macro is_error_gate(node) %}
    {{ return('errors' in node.fqn or node.name.endswith('_have_their_grain')) }}
{% endmacro %}


{% macro may_hide_faults(result) %}
    {%- set config = result.node.config -%}
    {{ return(property_indices.is_error_gate(result.node) and (
        config.error_if != '!= 0' or config.warn_if != '!= 0' or config.fail_calc != 'count(*)'
        or config.limit is not none
    )) }}
{% endmacro %}


{# A query of one JSON text: a gate's warnings, the newest first. #}
{% macro warnings_of(gate) %}
    {%- set acknowledged = graph.sources['source.property_indices.loaded.acknowledged'].relation_name -%}
    {%- set detail = property_indices.segment_key("nullif(warning_segment, 'all')") -%}
    with keyed as (
        select
            concat_ws(
                ':', '{{ gate.name }}', warning_kind, warning_index_id, warning_period,
                left(md5(nullif(concat({{ detail }}, warning_subject), '')), 8)
            ) as warning_key,
            '{{ gate.name }}' as gate,
            warning_index_id as index_id,
            warning_segment as segment,
            warning_period as period,
            message,
            lower(warning_key) in (
                select lower(listed.warning_key) from {{ acknowledged }} as listed
            ) as is_acknowledged,
            -- The loader's notices have nothing in common, so each is a kind of its own.
            concat(gate, warning_kind, case when warning_kind = 'notice' then message end) as kind
        from ({{ gate.compiled_code }}
        )
    )

    select json_object('rows', list(keyed order by period desc nulls last, message)) from keyed
{% endmacro %}


{# One line for each kind of warning that is not acknowledged. #}
{% macro warning_lines(warnings) %}
    {%- set most_of_a_gate, lines = 5, [] -%}
    {%- for _, of_gate in warnings | rejectattr('is_acknowledged') | groupby('gate') -%}
        {%- set kinds = of_gate | groupby('kind') | map('last') | list -%}
        {%- for alike in kinds[:most_of_a_gate] -%}
            {%- set more = alike | length - 1 + (kinds[most_of_a_gate:] | map('length') | sum if loop.last else 0) -%}
            {%- do lines.append(alike[0].message ~ (' (And ' ~ more ~ ' more like it.)' if more else '')) -%}
        {%- endfor -%}
    {%- endfor -%}
    {{ return(lines) }}
{% endmacro %}
