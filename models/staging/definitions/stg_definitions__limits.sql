-- One row per row of a table of limits that an index names.
select * from {{ loaded('limits') }}
