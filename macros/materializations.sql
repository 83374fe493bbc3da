{#
    dbt's own `table` and `view` build under a temporary name and swap, which takes some ten
    statements a model and is much of a small build. DuckDB replaces a relation atomically in one.
    A SQL model with anything that this doesn't do takes dbt's own way, and so does every model when
    this project is a package of another.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {%- set is_plain = property_indices.is_plain_model() -%}
    {%- if model.language == 'sql' -%}
        {{ return(property_indices.replace_model('table') if is_plain else dbt.materialization_table_duckdb()) }}
    {%- endif -%}
    {#- dbt runs Python only from the outermost materialization, so this one can't hand it on. -#}
    {%- set relation = this.incorporate(type='table') -%}
    {%- if pre_hooks -%}
        {%- do run_hooks(pre_hooks, inside_transaction=false) -%}
        {%- do run_hooks(pre_hooks, inside_transaction=true) -%}
        {%- do property_indices.commit() -%}
    {%- endif -%}
    {%- do property_indices.drop_unless(none) -%}
    {%- call statement('main', language='python', auto_begin=false) -%}
        {{- py_write_table(temporary=false, relation=relation, compiled_code=compiled_code) }}
    {%- endcall -%}
    {%- if not is_plain -%}
        {%- do create_indexes(relation) -%}
        {%- do run_hooks(post_hooks, inside_transaction=true) -%}
        {%- do apply_grants(relation, config.get('grants'), should_revoke=false) -%}
        {%- do persist_docs(relation, model) -%}
        {%- do property_indices.commit() -%}
        {%- do run_hooks(post_hooks, inside_transaction=false) -%}
    {%- endif -%}
    {{ return({'relations': [relation]}) }}
{% endmaterialization %}


{% materialization view, adapter='duckdb' %}
    {%- if property_indices.is_plain_model() -%}
        {{ return(property_indices.replace_model('view')) }}
    {%- endif -%}
    {{ return(dbt.materialization_view_duckdb()) }}
{% endmaterialization %}


{% macro is_plain_model() %}
    {{ return(not (
        pre_hooks or post_hooks or config.get('grants') or config.get('sql_header')
        or config.get('indexes') or config.persist_relation_docs() or config.persist_column_docs()
        or model.constraints or model.columns.values() | selectattr('constraints') | list
    )) }}
{% endmacro %}


{% macro replace_model(kind) %}
    {%- set relation = this.incorporate(type=kind) -%}
    {%- set has_contract = config.get('contract').enforced -%}
    {%- if has_contract -%}
        {%- do get_assert_columns_equivalent(compiled_code) -%}
    {%- endif -%}
    {%- do property_indices.drop_unless(kind) -%}
    {%- call statement('main', auto_begin=false) %}
        create or replace {{ kind }} {{ relation }} as (
            {{ get_select_subquery(compiled_code) if has_contract else compiled_code }}
        )
    {%- endcall -%}
    {{ return({'relations': [relation]}) }}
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


{# dbt refuses to commit unless a statement has begun a transaction. #}
{% macro commit() %}
    {%- call statement('begin') %}select 1{% endcall -%}
    {%- do adapter.commit() -%}
{% endmacro %}
