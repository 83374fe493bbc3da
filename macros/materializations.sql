{#
    dbt's own `table` and `view` build under a temporary name and swap, which takes some ten
    statements a model and is much of a small build. DuckDB replaces a relation atomically in one.
    A model with anything that this doesn't do takes dbt's own way, and so does every model when
    this project is a package of another.
#}
{% materialization table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {%- if not property_indices.is_plain_model() -%}
        {{ return(dbt.materialization_table_duckdb()) }}
    {%- elif model.language == 'sql' -%}
        {{ return(property_indices.replace_model('table')) }}
    {%- endif -%}
    {%- set relation = this.incorporate(type='table') -%}
    {%- do property_indices.drop_unless(none) -%}
    {%- call statement('main', language='python', auto_begin=false) -%}
        {{- py_write_table(temporary=false, relation=relation, compiled_code=compiled_code) }}
    {%- endcall -%}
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
