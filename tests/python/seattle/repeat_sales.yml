indices:
  - &pairs {id: pairs_bmn, method: repeat_sales, formula: bmn, base: 2010-Q1}
  - {<<: *pairs, id: pairs_arithmetic, formula: arithmetic}
  - {<<: *pairs, id: pairs_case_shiller, formula: case_shiller}
  - {<<: *pairs, id: gap8_bmn, min_gap: 8}
  - {<<: *pairs, id: gap8_arithmetic, min_gap: 8, formula: arithmetic}
  - {<<: *pairs, id: gap8_case_shiller, min_gap: 8, formula: case_shiller}
