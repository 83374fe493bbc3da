version: 2

seeds:
  - name: panel_points
    description: >-
      One row per monitoring point. The 46 in Cyprus are the rows that McAllister and Fuerst list
      for RICS Cyprus; a row that names several places is one point.
    config:
      column_types: {market: varchar, city: varchar, community: varchar, category: varchar}
    columns:
      - name: market
        description: The market. A return that names none takes that of its city.
      - name: city
        description: The urban area.
      - name: community
        description: The sub-district. Punctuation and letter case don't count in a match.
      - name: category
        description: The sector.

  - name: notional_buildings
    description: >-
      One row per market and category: the building that valuers price. The Cypriot areas are from
      McAllister and Fuerst.
    config:
      column_types: {market: varchar, category: varchar, area_sqm: double}
    columns:
      - name: market
        description: The market. Blank is any.
      - name: category
        description: The sector.
      - name: area_sqm
        description: The gross external area, with covered verandas and without common areas.

  - name: panel_names
    description: One row per spelling of a city or category in valuers' returns. Model-labelled.
    config:
      column_types: {market: varchar, field: varchar, name: varchar, value: varchar}
    columns:
      - name: market
        description: The market whose returns the row applies to. Blank is any.
      - name: field
        description: "`city` or `category`."
      - name: name
        description: The spelling. Punctuation and letter case don't count in a match.
      - name: value
        description: The name that is published.
