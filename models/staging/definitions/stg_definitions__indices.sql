-- One row per index that is defined, with the shipped ones that are built only if they have input.
select * from {{ loaded('indices') }}
