-- One row per deal that the last release of a stock-weighted index already had.
select * from {{ loaded('released_deals') }}
