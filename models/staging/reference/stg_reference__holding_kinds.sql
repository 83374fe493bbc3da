-- One row per kind of holding: those with the same index, and values in the columns under `by`.
select * from {{ loaded('holding_kinds') }}
