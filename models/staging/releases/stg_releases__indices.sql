-- One row per index that has been released, with what its last release binds it to.
select * from {{ loaded('released_indices') }}
