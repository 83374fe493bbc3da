-- One row per property to revalue.
select * from {{ loaded('holdings') }}
