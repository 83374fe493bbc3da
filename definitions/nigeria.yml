# Our reading of Brickfield Road Associates' methodology for the bra Real Estate Index (braREX).
# docs/families/nigeria.md lists where we depart from it.
indices:
  - &sale
    id: nigeria_sale
    name: Nigerian property prices
    method: stock_weighted
    frequency: monthly
    base: 2010-01
    window: 3
    where: &scope
      market: nigeria
      deal: sale
      evidence: closed
      category: [apartment, office, retail, warehouse]
    by: [region, category, [region, category]]
    collection_window: 4
    limits: nigeria_limits
    screen: false
    trim: {columns: [price_per_sqft], percentiles: [1, 99], within: [period, city, category]}
    extreme_ratio: 5
    revisions: frozen

  - <<: *sale
    id: nigeria_rent
    name: Nigerian property rents
    where: {<<: *scope, deal: rent}
