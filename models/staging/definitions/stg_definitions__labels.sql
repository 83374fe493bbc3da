-- One row per text column that an index splits by (by), groups by (level) or trims within (trim).
select * from {{ loaded('index_labels') }}
