-- One row: the build's validated vars.
select * from {{ loaded('settings') }}
