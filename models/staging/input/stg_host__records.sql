-- The host project's records, when this project is a dbt package. Otherwise no rows.
-- The loader reads this, so `state:modified+` selects every model when the definitions change.
{{ note_definitions() }}

{% if var('records_model', none) %}
    select * from {{ ref(var('records_model')) }}
{% else %}
    select cast(null as date) as date
    where false
{% endif %}
