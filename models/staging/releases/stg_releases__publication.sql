-- One row: whether this build is a release, and which release it follows.
select * from {{ loaded('publication') }}
