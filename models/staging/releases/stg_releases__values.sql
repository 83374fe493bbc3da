-- One row per row of `index_values` in those last releases.
select * from {{ loaded('released_values') }}
