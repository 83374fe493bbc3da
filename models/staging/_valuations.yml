version: 2

sources:
  - name: property_indices_input
    schema: "{{ target.schema }}_input"
    tables:
      - {name: valuations, description: Every row of the files in `panel/` and `appraisals/`.}
      - {name: valuation_periods, description: The first and last day of each period in them.}
      - {name: valuation_fields, description: The columns of theirs that any definition uses.}
      - {name: city_weights, description: "`reference/city_weights.csv`."}
      - {name: notional_buildings, description: The user's additions to the seed.}
      - {name: panel_points, description: The user's additions to the seed.}
      - {name: panel_names, description: The user's additions to the seed.}
