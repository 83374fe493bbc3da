-- One row per value in every release before `as_of`.
select * from {{ loaded('released_vintages') }}
