-- One row per row of a records file, typed but not yet cleaned. `record_key` lasts for one build.
select * from {{ loaded('records') }}
