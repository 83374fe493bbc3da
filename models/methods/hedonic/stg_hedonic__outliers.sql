-- One row per hedonic variant with the key `outliers`.
select * from {{ loaded('hedonic_outliers') }}
