-- One row per variant that is computed. It has no id or name, so that none can be published.
select * from {{ loaded('variants') }}
