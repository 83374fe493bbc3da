-- One row per row of `index_series` in those last releases.
select * from {{ loaded('released_series') }}
