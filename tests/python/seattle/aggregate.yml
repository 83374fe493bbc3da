indices:
  - &strata
    id: aggregate
    method: median
    window: 1
    aggregate: {strata: [category, area]}
    by: [category, area]
  - {<<: *strata, id: aggregate_2015, base: 2015, by: []}
