{#
    Macros that look at the definitions while the build runs, to spare the planner work that no
    index asks for. They write only integers and our own names into SQL, never a user's text.
#}

{# The rows of a query, or none unless models are being built: what is there may be stale. #}
{% macro rows_at_run_time(query) %}
    {%- set is_building = execute and flags.WHICH in ('build', 'run', 'retry') -%}
    {{ return(run_query(query).rows if is_building else none) }}
{% endmacro %}


{# Whether any index meets a condition, as a literal, so that the planner can drop a scan. #}
{% macro any_index(condition) %}
    {%- set found = property_indices.rows_at_run_time(
        'select 1 from ' ~ ref('stg_definitions__indices') ~ ' where ' ~ condition
    ) -%}
    {{ return('true' if found is none or found else 'false') }}
{% endmacro %}


{#
    SQL for each slot of a role (`variable` or `range`): the number that the index of `row` keeps
    there. It is the record's own attribute, else what the cleansing found for its profile, or a
    standard column. Sums over plain columns are many times faster than over a list's items.
#}
{% macro index_numbers(row, role) %}
    {%- set numbers = ref('stg_definitions__numbers') -%}
    {%- set uses = property_indices.rows_at_run_time("
        select
            position, field, attribute_position, coalesce(is_log, false),
            string_agg(index_key, ', ' order by index_key) as index_keys
        from " ~ numbers ~ "
        inner join " ~ ref('stg_definitions__indices') ~ " using (index_key)
        where role = '" ~ role ~ "' and input = 'records'
        group by all order by position, index_keys
    ") or [] -%}
    {%- set standard = property_indices.measures(row) -%}
    {%- for name in ['date', 'reported_date'] -%}
        {%- do standard.update({name: property_indices.days_since_1970(row ~ '.' ~ name)}) -%}
    {%- endfor -%}
    {%- do standard.update({'latitude': row ~ '.latitude', 'longitude': row ~ '.longitude'}) -%}
    {%- set from_profiles = property_indices.profile_number_sources(row) -%}

    {%- set branches = {} -%}
    {%- for position, field, attribute_position, is_log, index_keys in uses -%}
        {%- set item = '[' ~ attribute_position | int ~ ']' -%}
        {%- if attribute_position is none -%}
            {%- set value = standard[field] -%}
        {%- elif field in from_profiles -%}
            {%- set value = 'coalesce(' ~ row ~ '.numbers' ~ item ~ ', ' ~ row ~ '.profile_numbers' ~ item ~ ')' -%}
        {%- else -%}
            {%- set value = row ~ '.numbers' ~ item -%}
        {%- endif -%}
        {%- do branches.setdefault(position, []).append(
            'when ' ~ row ~ '.index_key in (' ~ index_keys ~ ') '
            ~ ('and ' ~ value ~ ' > 0 then ln(' ~ value ~ ')' if is_log else 'then ' ~ value)
        ) -%}
    {%- endfor -%}
    {%- set slots = [] -%}
    {%- for whens in branches.values() -%}
        {%- do slots.append('cast(case ' ~ whens | join(' ') ~ ' end as double)') -%}
    {%- endfor -%}
    {{ return(slots or ['cast(null as double)']) }}
{% endmacro %}


{# Whether any index has this method. #}
{% macro has_index_of(method) %}
    {{ return(property_indices.any_index("method = '" ~ method ~ "'")) }}
{% endmacro %}
