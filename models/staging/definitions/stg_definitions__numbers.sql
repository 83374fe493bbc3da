-- One row per number that an index takes from a record (variable) or bounds in where (range).
select * from {{ loaded('index_numbers') }}
