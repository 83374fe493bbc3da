indices:
  - &robust
    id: time_dummy_cooks
    method: hedonic
    formula: time_dummy
    base: 2010-Q1
    numeric: [ln(area_sqft), ln(lot_sf), bldg_grade, baths, age]
    categorical: [use_type]
    outliers: {cooks: 4}
  - {<<: *robust, id: time_dummy_residual, outliers: {residual: 3}}
  - {<<: *robust, id: time_dummy_huber, outliers: null, estimator: huber}
  - {<<: *robust, id: geks, outliers: null, formula: geks}
  - &bmn {id: bmn_huber, method: repeat_sales, formula: bmn, base: 2010-Q1, estimator: huber}
  - {<<: *bmn, id: bmn_filtered, estimator: ols, pairs: {min_days: 180, max_annual_change: 0.3}}
