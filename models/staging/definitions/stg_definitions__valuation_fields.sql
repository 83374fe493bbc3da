-- One row per column of returns or appraisals that an index uses, with its place in a row's lists.
select * from {{ loaded('valuation_fields') }}
