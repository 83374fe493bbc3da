{# The on-run-start hook. A retry must know whether anything has run since the build that failed. #}
{% macro start_build() %}
    {%- if execute and flags.WHICH in ('build', 'run', 'seed', 'snapshot') -%}
        {%- set note = adapter.get_relation(target.database, target.schema ~ '_input', 'unfinished_build') -%}
        {%- if note -%}
            {{ return('update ' ~ note ~ ' set later_invocations = later_invocations + 1') }}
        {%- endif -%}
    {%- endif -%}
    {{ return('') }}
{% endmacro %}


{#
    The on-run-end hook. It prints what the gates found, and hands the results to the plugin, which
    publishes only a whole build in which nothing failed. A last model would be no such guard: dbt
    runs it under `dbt run` and `--select` too, and beside a host's tests.
#}
{% macro finish_build(results) %}
    {%- set is_asked = var('publish', false) | string | lower not in ('false', 'f', 'no', 'n', 'off', '0', 'none') -%}
    {%- if execute and flags.WHICH in ('build', 'run', 'test', 'seed', 'snapshot') -%}
        {%- set findings = property_indices.gate_findings(results) -%}
        {#- For the command, which hears every event. -#}
        {%- do log('Warnings as JSON: ' ~ tojson(findings.warn)) -%}
        {%- for message in property_indices.warning_lines(findings.warn) -%}
            {%- do log('Warning: ' ~ message, info=true) -%}
        {%- endfor -%}
        {%- for message in findings.fail -%}
            {%- do log('Error: ' ~ message, info=true) -%}
        {%- endfor -%}
        {%- if findings.disarmed -%}
            {{ return('select error(' ~ property_indices.text_literal(
                'Nothing was published: an error gate found a fault, which no severity or threshold in '
                ~ 'dbt_project.yml makes a warning. See ' ~ findings.disarmed | join(', ') ~ '.'
            ) ~ ')') }}
        {%- elif 'No space left on device' in results | map(attribute='message') | join -%}
            {%- do log(
                'Error: The disk is full. Free some space for output_dir and the temporary '
                ~ 'folder, and build again.', info=true
            ) -%}
        {%- else -%}
            {{ return(property_indices.publish(results, findings.warn, is_asked)) }}
        {%- endif -%}
    {%- endif -%}
    {{ return('') }}
{% endmacro %}


{# Call the plugin. Returns the hook's SQL: nothing, or a statement that raises its problem. #}
{% macro publish(results, warnings, is_asked) %}
    {%- set has_failed = results | rejectattr('status', 'in', ['success', 'pass', 'warn', 'no-op']) | list -%}
    {%- set has_run = results | selectattr('node.package_name', 'eq', 'property_indices') | list -%}
    {%- if run_query("select 1 from duckdb_functions() where function_name = 'publish_indices'").rows -%}
        {%- set request = property_indices.publishing_request(results, warnings) -%}
        {%- set answer = fromjson(run_query(
            'select publish_indices(' ~ property_indices.text_literal(tojson(request)) ~ ')'
        ).rows[0][0]) -%}
    {%- elif has_failed -%}
        {{ return('') }}
    {%- else -%}
        {%- set answer = {'unpublished': 'Nothing was published: to get current/ and releases, list the '
            ~ 'plugin property_indices.plugin in the profile.'} -%}
    {%- endif -%}
    {%- set problem = answer.problem or (answer.unpublished if is_asked and not has_failed) -%}
    {%- if problem -%}
        {{ return('select error(' ~ property_indices.text_literal(problem) ~ ')') }}
    {%- elif answer.summary or has_run or is_asked -%}
        {%- do log(answer.summary or answer.unpublished, info=true) -%}
    {%- endif -%}
    {{ return('') }}
{% endmacro %}


{% macro publishing_request(results, warnings) %}
    {%- set request = {'target': target.name, 'relations': {}, 'exports': [], 'gates': [], 'disabled': []} -%}
    {%- do request.update({'descriptions': {}}) -%}
    {%- for folder in var('property_indices_methods') | list + ['valuations'] if not property_indices.is_enabled(folder) -%}
        {%- do request.disabled.append(folder) -%}
    {%- endfor -%}
    {%- set nodes, statuses = {}, {} -%}
    {%- for node in graph.nodes.values() if node.package_name == 'property_indices'
        and node.resource_type in ('model', 'seed', 'test') and node.config.materialized != 'ephemeral' -%}
        {%- do nodes.update({node.unique_id: node.checksum.checksum}) -%}
        {%- if node.resource_type == 'test' -%}
            {%- do request.gates.append(node.name) -%}
        {%- else -%}
            {%- do request.relations.update({node.name: node.relation_name}) -%}
        {%- endif -%}
        {%- if node.resource_type == 'model' and 'mart' in node.tags and 'warehouse_only' not in node.tags -%}
            {%- do request.exports.append(node.name) -%}
        {%- endif -%}
        {%- if node.resource_type == 'model' and 'mart' in node.tags -%}
            {%- set described = {'': node.description} -%}
            {%- for column in node.columns.values() -%}
                {%- do described.update({column.name: column.description}) -%}
            {%- endfor -%}
            {%- do request.descriptions.update({node.name: described}) -%}
        {%- endif -%}
    {%- endfor -%}
    {%- for table in graph.sources.values() if table.package_name == 'property_indices' -%}
        {%- do request.relations.update({'loaded_' ~ table.name: table.relation_name}) -%}
    {%- endfor -%}
    {%- for result in results if result.node.config.materialized != 'ephemeral' or result.status == 'error' -%}
        {%- do statuses.update({result.node.unique_id: result.status | string}) -%}
    {%- endfor -%}
    {%- set given = invocation_args_dict -%}
    {%- do request.update({'invocation': {
        'command': flags.WHICH,
        'selection': [
            given.get('select', []) | join(' '), given.get('exclude', []) | join(' '), given.get('selector')
        ] | join('|'),
        'is_part': true if given.get('empty') or given.get('sample') else false,
        'vars': property_indices.settings(),
        'input_schema': target.schema ~ '_input',
        'host_records': request.relations.stg_host__records if var('records_model', none) else none,
        'nodes': nodes,
        'results': statuses,
        'warnings': warnings,
    }}) -%}
    {{ return(request) }}
{% endmacro %}
