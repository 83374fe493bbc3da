{#
    The on-run-end hook. It prints what the gates found, and publishes only if every model and
    gate of this project ran in this invocation, on whole data, and none failed. A last model
    would be no such guard: dbt runs it under `dbt run` and `--select` too.
#}
{% macro finish_build(results) %}
    {%- if execute and flags.WHICH in ('build', 'run', 'test', 'retry') -%}
        {%- set findings = property_indices.gate_findings(results) -%}
        {%- for message in findings.warn -%}
            {%- do log('Warning: ' ~ message, info=true) -%}
        {%- endfor -%}
        {%- for message in findings.fail -%}
            {%- do log('Error: ' ~ message, info=true) -%}
        {%- endfor -%}
        {%- for result in results if 'No space left on device' in (result.message or '') -%}
            {%- if loop.first -%}
                {%- do log(
                    'Error: The disk is full. Free some space for output_dir and the temporary '
                    ~ 'folder, and build again.', info=true
                ) -%}
            {%- endif -%}
        {%- endfor -%}
        {%- set reason = property_indices.reason_not_to_publish(results) -%}
        {%- if findings.disarmed -%}
            {{ return('select error(' ~ property_indices.text_literal(
                'Nothing was published: an error gate found a fault, which no severity or threshold in '
                ~ 'dbt_project.yml makes a warning. See ' ~ findings.disarmed | join(', ') ~ '.'
            ) ~ ')') }}
        {%- elif reason -%}
            {%- do log('Nothing was published: ' ~ reason ~ '.', info=true) -%}
        {%- else -%}
            {{ return(property_indices.publish(findings.warn)) }}
        {%- endif -%}
    {%- endif -%}
    {{ return('') }}
{% endmacro %}


{#
    The first messages of each gate that found something. A gate selects a column `message`.
    A host project can configure an error gate to warn or pass, so there dbt's verdict isn't trusted.
#}
{% macro gate_findings(results) %}
    {%- set shown = 8 -%}
    {%- set findings = {'warn': [], 'fail': [], 'disarmed': []} -%}
    {%- for result in results | sort(attribute='node.name')
        if result.status in ('pass', 'warn', 'fail') and result.node.resource_type == 'test'
        and result.node.package_name == 'property_indices'
        and (result.status != 'pass' or property_indices.may_hide_faults(result)) -%}
        {%- set is_error_gate = 'errors' in result.node.fqn -%}
        {%- set messages = findings['fail' if is_error_gate or result.status == 'fail' else 'warn'] -%}
        {%- set found = run_query(
            'select message from (' ~ result.node.compiled_code ~ '\n) order by message limit ' ~ shown
        ) -%}
        {%- do messages.extend(found.columns[0].values()) -%}
        {%- if is_error_gate and found.rows and result.status != 'fail' -%}
            {%- do findings.disarmed.append(result.node.name) -%}
        {%- endif -%}
        {%- if result.failures > shown -%}
            {%- do messages.append(
                'and ' ~ (result.failures - shown) ~ ' more from the gate ' ~ result.node.name ~ '.'
            ) -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(findings) }}
{% endmacro %}


{% macro may_hide_faults(result) %}
    {%- set config = result.node.config -%}
    {{ return('errors' in result.node.fqn and (
        config.error_if != '!= 0' or config.warn_if != '!= 0' or config.fail_calc != 'count(*)'
        or config.limit is not none
    )) }}
{% endmacro %}


{% macro reason_not_to_publish(results) %}
    {%- set passed = {} -%}
    {%- for result in results if result.node.package_name == 'property_indices' -%}
        {%- if result.status not in ('success', 'pass', 'warn', 'no-op') -%}
            {{ return('the build failed, and earlier results stay as they were') }}
        {%- endif -%}
        {%- do passed.update({result.node.unique_id: true}) -%}
    {%- endfor -%}
    {%- if invocation_args_dict.get('empty') or invocation_args_dict.get('sample') -%}
        {{ return('--empty and --sample leave rows out') }}
    {%- endif -%}
    {%- for node in graph.nodes.values() if node.package_name == 'property_indices'
        and node.resource_type in ('model', 'seed', 'test') and node.unique_id not in passed
        and node.config.materialized != 'ephemeral' -%}
        {{ return('only a whole `dbt build` runs every model and gate') }}
    {%- endfor -%}
    {{ return(none) }}
{% endmacro %}


{# Call the plugin. Returns the hook's SQL: nothing, or a statement that raises its problem. #}
{% macro publish(warnings) %}
    {%- set installed = run_query(
        "select 1 from duckdb_functions() where function_name = 'publish_indices'"
    ) -%}
    {%- if not installed.rows -%}
        {%- set advice = 'list the plugin property_indices.plugin in the profile' -%}
        {%- if var('publish', false) | string | lower not in ('false', 'no', '0') -%}
            {{ return("select error('To publish a release, " ~ advice ~ ".')") }}
        {%- endif -%}
        {%- do log('The indices are built. To get current/ too, ' ~ advice ~ '.', info=true) -%}
        {{ return('') }}
    {%- endif -%}

    {%- set request = {'relations': {}, 'exports': [], 'gates': [], 'warnings': warnings} -%}
    {%- for node in graph.nodes.values()
        if node.package_name == 'property_indices' and node.relation_name -%}
        {%- do request.relations.update({node.name: node.relation_name}) -%}
        {%- if node.resource_type == 'model' and 'mart' in node.tags and 'warehouse_only' not in node.tags -%}
            {%- do request.exports.append(node.name) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- for node in graph.nodes.values()
        if node.package_name == 'property_indices' and node.resource_type == 'test' -%}
        {%- do request.gates.append(node.name) -%}
    {%- endfor -%}
    {%- set answer = fromjson(run_query(
        'select publish_indices(' ~ property_indices.text_literal(tojson(request)) ~ ')'
    ).rows[0][0]) -%}
    {%- if answer.problem -%}
        {{ return('select error(' ~ property_indices.text_literal(answer.problem) ~ ')') }}
    {%- endif -%}
    {%- do log(answer.summary, info=true) -%}
    {{ return('') }}
{% endmacro %}
