-- One row per index and period that its deflator covers.
select * from {{ loaded('deflators') }}
