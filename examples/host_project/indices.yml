synthetic: true
indices:
  - id: homes
    method: hedonic
    numeric: [ln(area_sqm)]
    categorical: [community]
