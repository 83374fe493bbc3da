version: 2

seeds:
  - name: nigeria_limits
    description: >-
      One row per subtype that the braREX methodology gives a size floor, in each spelling, and one
      of wide bounds on prices in naira. A record must be within both. The floors are the published
      ones; the spellings and the price bounds are model-labelled.
    config:
      column_types:
        subtype: varchar
        currency: varchar
        min_area_sqft: double
        min_price_per_sqft: double
        max_price_per_sqft: double
    columns:
      - name: subtype
        description: The subtype as the source spells it. Blank matches any.
      - name: currency
        description: The record's currency. Blank matches any.
      - name: min_area_sqft
        description: The least area. The text says "over", so it lies just above the round figure.
      - name: min_price_per_sqft
        description: The least price, or annual rent, per sq ft.
      - name: max_price_per_sqft
        description: The greatest price, or annual rent, per sq ft.
