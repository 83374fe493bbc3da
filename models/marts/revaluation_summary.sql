-- One row per index and band of loan to value, with totals as the band `all`. The rows of the whole
-- book have no `index_id`.
{{ ltv_bands(ref('revaluations')) }}
