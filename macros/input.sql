{# A seed and the rows of `reference/NAME.csv`, which have the lower `precedence`. #}
{% macro seed_and_additions(name, columns) %}
    select {{ columns | join(', ') }}, 1 as precedence from {{ source('loaded', name) }}
    union all
    select {{ columns | join(', ') }}, 2 as precedence from {{ ref('property_indices', name) }}
{% endmacro %}


{# The same, where the user's rows win on equal keys. #}
{% macro extended_seed(name, keys, columns) %}
    {%- set listed = (keys + columns) | join(', ') %}
    select {{ listed }} from ({{ property_indices.seed_and_additions(name, keys + columns) }}) as both_tables
    qualify row_number() over (
        partition by {% for key in keys %}{{ property_indices.fold(key) }}{{ ", " if not loop.last }}{% endfor %}
        order by precedence, {{ listed }}
    ) = 1
{% endmacro %}


{#
    The build's vars. Those on the command line are taken raw, since
    `var()` would run a `{{ }}` in a path as a template.
#}
{% macro settings() %}
    {%- set given = invocation_args_dict.get('vars') or {} -%}
    {%- set values = {} -%}
    {%- for name in [
        'data_dir', 'config', 'definitions', 'methods', 'output_dir', 'as_of', 'publish', 'strict', 'export_records',
        'records_model', 'max_unreadable', 'restate', 'memory_limit', 'rules_version', 'forget_releases', 'revalue_to',
        'bases_from', 'databases_from', 'min_public_records', 'spark', 'spark_dir', 'records_table'
    ] + given.keys() | list -%}
        {%- set value = given[name] if name in given else var(name, none) -%}
        {%- if name == 'restate' and value is mapping -%}
            {%- set reasons = {} -%}
            {%- for index_id, reason in value.items() -%}
                {%- do reasons.update({index_id | string: reason | string if reason else ''}) -%}
            {%- endfor -%}
            {%- do values.update({name: reasons}) -%}
        {%- elif name == 'definitions' and value is not none -%}
            {%- do values.update({name: toyaml(value)}) -%}
        {%- elif name in ('forget_releases', 'methods') and value is iterable and value is not string -%}
            {%- do values.update({name: value | join(',')}) -%}
        {%- elif value is not none -%}
            {%- do values.update({name | string: value | string}) -%}
        {%- endif -%}
    {%- endfor -%}
    {{ return(values) }}
{% endmacro %}


{# From 1.12, dbt compares a model's own `config` as it is written, and would not see the var change. #}
{% macro note_definitions() %}
    {%- do config(meta={'definitions': toyaml(var('definitions', none))}) -%}
{% endmacro %}


{# The loader's pre-hook. A Python model sees vars only while dbt parses, and no flag or target. #}
{% macro brief_loader() %}
    set variable property_indices_loader = {{ property_indices.text_literal(tojson({
        'vars': property_indices.settings(),
        'input_schema': target.schema ~ '_input',
        'target': target.name,
        'is_empty': true if invocation_args_dict.get('empty') else false,
    })) }}
{% endmacro %}


{% macro text_literal(text) %}
    {{ return("'" ~ text | replace("'", "''") ~ "'") }}
{% endmacro %}


{# Some texts, for SQL's `in`. #}
{% macro text_list(texts) -%}
    ({% for text in texts %}{{ property_indices.text_literal(text) }}{{ ', ' if not loop.last }}{% else %}null{% endfor %})
{%- endmacro %}


{# A post-hook: stop with the `problem` that a Python model returned, and no traceback. #}
{% macro stop_on_problem() %}
    select error(problem) from {{ this }} where problem is not null limit 1
{% endmacro %}
