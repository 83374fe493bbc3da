indices:
  - &use_type
    id: use_type_fisher
    method: hedonic
    base: 2010-Q1
    numeric: [ln(area_sqft), ln(lot_sf), bldg_grade, baths, age]
    categorical: [use_type]
  - {<<: *use_type, id: use_type_time_dummy, formula: time_dummy}
  - {<<: *use_type, id: use_type_rolling_time_dummy, formula: rolling_time_dummy}
  - &area
    <<: *use_type
    id: area_fisher
    where: {area: {not: 23}}
    categorical: [area]
  - {<<: *area, id: area_time_dummy, formula: time_dummy}
  - {<<: *area, id: area_rolling_time_dummy, formula: rolling_time_dummy}
  - <<: *use_type
    id: trimmed
    by: [category]
    where: {age: {max: 100}}
    trim: {columns: [price, area_sqm], percentiles: [1, 99], within: [period, category]}
