{#
    dbt's own `table` and `view` build under a temporary name and swap, which takes some ten
    statements a model and is much of a small build. DuckDB replaces a relation atomically in one.
    Models with a contract, grants, persisted docs or a pre-hook still take dbt's own way, and so
    does every model when this project is a package of another.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {%- if model.language == 'python' -%}
        {%- set relation = this.incorporate(type='table') -%}
        {%- do property_indices.drop_unless(none) -%}
        {%- call statement('main', language='python', auto_begin=false) -%}
            {{- py_write_table(temporary=false, relation=relation, compiled_code=compiled_code) }}
        {%- endcall -%}
        {{ return(property_indices.finish_model(relation)) }}
    {%- elif property_indices.is_plain_model() -%}
        {{ return(property_indices.replace_model('table')) }}
    {%- endif -%}
    {{ return(dbt.materialization_table_duckdb()) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {%- if property_indices.is_plain_model() -%}
        {{ return(property_indices.replace_model('view')) }}
    {%- endif -%}
    {{ return(dbt.materialization_view_duckdb()) }}
{% endmaterialization %}


{% macro is_plain_model() %}
    {{ return(not (
        config.get('contract').enforced or config.get('grants') or pre_hooks
        or config.persist_relation_docs() or config.persist_column_docs()
    )) }}
{% endmacro %}


{% macro replace_model(kind) %}
    {%- set relation = this.incorporate(type=kind) -%}
    {%- do property_indices.drop_unless(kind) -%}
    {%- call statement('main', auto_begin=false) %}
        create or replace {{ kind }} {{ relation }} as (
            {{ compiled_code }}
        )
    {%- endcall -%}
    {{ return(property_indices.finish_model(relation)) }}
{% endmacro %}


{# Drop what an earlier build left under this model's name, unless it is of this kind. #}
{% macro drop_unless(kind) %}
    {%- set existing = load_cached_relation(this) -%}
    {%- if existing is not none and existing.type != kind -%}
        {%- call statement('drop', auto_begin=false) -%}
            drop {{ existing.type }} {{ existing }}
        {%- endcall -%}
        {%- do adapter.cache_dropped(existing) -%}
    {%- endif -%}
{% endmacro %}


{% macro finish_model(relation) %}
    {%- for hook in post_hooks -%}
        {%- call statement('post_hook', auto_begin=false) -%}
            {{ render(hook.sql) }}
        {%- endcall -%}
    {%- endfor -%}
    {{ return({'relations': [relation]}) }}
{% endmacro %}
