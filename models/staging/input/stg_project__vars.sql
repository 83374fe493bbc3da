-- One row: the build's vars. A query, so that they are read when the build runs, not when it parses.
select
    {{ settings() }} as vars,
    '{{ target.schema }}_input' as input_schema
