-- One row per zone polygon.
select * from {{ loaded('zones') }}
