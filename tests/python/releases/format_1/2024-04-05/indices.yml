synthetic: true
indices:
- id: full
  frequency: monthly
  where:
    market: main
  method: median
  per: property
  window: 1
  min_observations: 1
- id: frozen
  frequency: monthly
  where:
    market: main
  method: median
  per: property
  window: 1
  min_observations: 1
  revisions: frozen
- id: flats
  frequency: monthly
  where:
    market: flats
  numeric:
  - ln(area_sqm)
  min_observations: 3
  revisions: frozen
  method: hedonic
- id: dubai_residential
  base: 2024-01
  min_observations: 3
