-- One row per row of `index_weights` in those last releases.
select * from {{ loaded('released_weights') }}
