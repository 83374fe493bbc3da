-- One row per community outline and name that it goes by.
select * from {{ loaded('outlines') }}
