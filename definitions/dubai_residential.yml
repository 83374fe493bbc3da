# `dubai_residential` is our reading of Property Monitor's Dynamic Price Index methodology of 2019.
# The other two are our own. docs/families/dubai-residential.md lists the choices.
indices:
  - id: dubai_residential
    name: Dubai residential property prices
    method: median
    frequency: monthly
    base: 2008-01
    window: 3
    where:
      market: dubai
      category: &homes [apartment, townhouse, villa]
      evidence: [closed, title_deed, oqood, pending, valuation, listing, off_market]
      is_part_sale: {not: true}
    by: [community, category]
    supersede_days: 180
    asking_discount: estimate
    limits: dubai_residential_limits
    screen: false
    revisions: full

  # Pooled, since a comparison with 2008 would leave out every community built after it.
  - id: dubai_residential_hedonic
    name: Dubai residential property prices, mix-adjusted
    method: hedonic
    formula: time_dummy
    frequency: monthly
    base: 2008-01
    where: {market: dubai, category: *homes, is_part_sale: {not: true}}
    by: [category]
    limits: dubai_residential_limits
    screen: false
    numeric: [ln(area_sqm)]
    categorical: [community, category, rooms, is_off_plan]
    optional: [rooms, is_off_plan]

  - id: dubai_residential_rent
    name: Dubai residential rents, mix-adjusted
    method: hedonic
    formula: time_dummy
    frequency: monthly
    base: 2008-01
    where:
      market: dubai
      deal: rent
      category: *homes
      is_renewal: {not: true}
      is_single_property: {not: false}
    by: [category]
    limits: dubai_residential_limits
    screen: false
    numeric: [ln(area_sqm)]
    categorical: [community, category, rooms]
    optional: [rooms]
    yield_against: dubai_residential
