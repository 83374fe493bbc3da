-- One row per variant, stand-in column and variable that it can replace.
select * from {{ loaded('stand_ins') }}
