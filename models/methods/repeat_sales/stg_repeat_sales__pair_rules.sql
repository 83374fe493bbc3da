-- One row per repeat-sales variant, with its key `pairs`.
select * from {{ loaded('pair_rules') }}
