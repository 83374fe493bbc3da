-- One row per index and change since its last release, other than of its definition.
select * from {{ loaded('released_rule_changes') }}
