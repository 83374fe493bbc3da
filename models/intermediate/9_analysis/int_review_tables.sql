-- One row per table that the review reads. A Python model can't ref one that may be disabled, and
-- `propindex explain` finds them here too.
{% set names = [
    'stg_input__files', 'stg_definitions__exclusions', 'int_profiles_cleansed', 'int_profile_cells',
    'int_cell_series', 'int_cell_values', 'int_indices_published', 'int_observations',
    'int_observations_audited', 'int_estimates_by_methods', 'int_strata', 'int_stratum_estimates',
    'int_stratum_weights', 'int_values_published'
] %}
{% for method, tables in dict(
    hedonic=['exclusions', 'sums', 'variables'], median=['levels', 'strata'],
    repeat_sales=['pairs', 'sums']
).items() if method in methods_with('estimates') %}
    {% for table in tables %}
        {% do names.append('int_' ~ method ~ '_' ~ table) %}
    {% endfor %}
{% endfor %}

select
    'loaded_records' as name,
    {{ text_literal(source('loaded', 'records') | string) }} as relation
{% for name in names %}
    union all
    select
        '{{ name }}' as name,
        {{ text_literal(ref(name) | string) }} as relation
{% endfor %}
