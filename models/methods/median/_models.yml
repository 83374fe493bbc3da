version: 2

models:
  - name: int_median_strata
    description: Puts each cell in a stratum of each of its segments.
  - name: int_median_pools
    description: Decides which periods' records give each period its price.
  - name: int_median_prices
    description: Takes the median or mean of each pool.
  - name: int_median_levels
    description: Takes the moving average of those prices.
  - name: int_median_estimates
    description: Divides each level by the base's, over the strata that both have.
