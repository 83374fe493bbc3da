-- One row: the build's vars. A query, so that they are read at run time, not while parsing.
select
    {{ settings() }} as vars,
    '{{ target.schema }}_input' as input_schema
