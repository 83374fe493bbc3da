-- One row per index of this build, with the shipped ones that are built only if they have input.
select * from {{ loaded('indices') }}
