-- One row per column of records that any index uses, with its place among a record's attributes.
select * from {{ loaded('fields') }}
