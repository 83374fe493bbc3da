-- One row per thing that the loader passed over and the user should know of.
select * from {{ loaded('notices') }}
