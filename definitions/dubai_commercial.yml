# Our reading of the Dubai Land Department's and JLL's commercial methodology of November 2021.
# docs/families/dubai-commercial.md lists where we depart from it.
indices:
  - &commercial
    id: dubai_commercial
    name: Dubai commercial property prices
    method: hedonic
    formula: fisher
    frequency: quarterly
    start: 2010
    base: 2016-Q1
    where:
      market: dubai
      # Outright sales, and records from elsewhere, which have no procedure.
      procedure_kind: &outright [sale, null]
      category: [office, retail, hotel, hotel_room, hotel_apartment, industrial, land, other]
    screen: false
    trim: {columns: [price, area_sqm], percentiles: [5, 95], within: [category, grade]}
    numeric: [ln(area_sqm), floors, landmark_km, metro_km]
    categorical: [category, grade, has_parking, is_freehold, procedure]
    optional: [floors, landmark_km, metro_km, has_parking, is_freehold, procedure]
    stand_ins:
      community: [landmark_km, mall_km, metro_km]

  - <<: *commercial
    id: dubai_office
    name: Dubai office prices
    where: {market: dubai, procedure_kind: *outright, category: office}
    numeric: [ln(area_sqm), built_year, floors, landmark_km, mall_km, metro_km]
    categorical: &unit_dummies
      [grade, has_parking, is_off_plan, is_part_sale, is_freehold, procedure]
    optional:
      [built_year, floors, landmark_km, mall_km, metro_km,
       has_parking, is_off_plan, is_part_sale, is_freehold, procedure]

  - <<: *commercial
    id: dubai_retail
    name: Dubai retail property prices
    frequency: half_yearly
    base: 2016-S1
    where: {market: dubai, procedure_kind: *outright, category: retail}
    numeric: [ln(area_sqm), built_year, floors, landmark_km, mall_km]
    categorical: *unit_dummies
    optional:
      [built_year, floors, landmark_km, mall_km,
       has_parking, is_off_plan, is_part_sale, is_freehold, procedure]
