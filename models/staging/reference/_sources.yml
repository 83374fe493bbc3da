version: 2

sources:
  - name: loaded
    description: '{{ doc("loaded") }}'
    schema: "{{ target.schema }}_input"
    tables:
      - name: address_words
        description: >-
          One row per row of `reference/address_words.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: word, data_type: varchar}
          - {name: standard_word, data_type: varchar}
      - name: benchmarks
        description: One row per benchmark and period of its index that it wholly covers.
        columns:
          - {name: place, data_type: varchar}
          - {name: index_id, data_type: varchar}
          - {name: segment, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: period_no, data_type: integer}
          - {name: value, data_type: double}
      - name: buildings
        description: One row per row of `reference/buildings.csv`.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: community, data_type: varchar}
          - {name: building, data_type: varchar}
          - {name: category, data_type: varchar}
          - {name: grade, data_type: varchar}
          - {name: floors, data_type: double}
          - {name: built_year, data_type: double}
          - {name: is_freehold, data_type: boolean}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
      - name: city_weights
        description: One row per row of `reference/city_weights.csv`.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: city, data_type: varchar}
          - {name: weight, data_type: double}
      - name: community_names
        description: >-
          One row per row of `reference/community_names.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: market, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: community, data_type: varchar}
      - name: deflators
        description: One row per index and period that its deflator covers.
        data_tests:
          - has_grain: {name: deflators_have_their_grain, arguments: {columns: [index_id, period_no]}}
        columns:
          - {name: index_id, data_type: varchar}
          - {name: period_no, data_type: integer}
          - {name: deflator, data_type: double}
      - name: dld_procedures
        description: >-
          One row per row of `reference/dld_procedures.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: procedure_group, data_type: varchar}
          - {name: procedure, data_type: varchar}
          - {name: official_procedure, data_type: varchar}
          - {name: procedure_kind, data_type: varchar}
      - name: dld_rooms
        description: >-
          One row per row of `reference/dld_rooms.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: rooms, data_type: varchar}
          - {name: official_rooms, data_type: varchar}
      - name: grades
        description: >-
          One row per row of `reference/grades.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: market, data_type: varchar}
          - {name: category, data_type: varchar}
          - {name: grade, data_type: varchar}
          - {name: is_default, data_type: boolean}
      - name: holdings
        description: One row per property to revalue, from `reference/holdings.csv`.
        columns:
          - {name: line, data_type: bigint}
          - {name: sheet, data_type: varchar}
          - {name: property_id, data_type: varchar}
          - {name: index_id, data_type: varchar}
          - {name: date, data_type: date}
          - {name: value, data_type: double}
          - {name: problem, data_type: varchar}
          - {name: balance, data_type: double}
          - {name: bad_balance, data_type: varchar}
          - {name: attributes, data_type: "map(varchar, varchar)"}
          - {name: labels, data_type: "varchar[]"}
          - {name: kind_key, data_type: ubigint}
          # The rest is filled only for `valuation`. The lists follow `fields`.
          - {name: area_sqm, data_type: double}
          - {name: area_sqft, data_type: double}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
          - {name: numbers, data_type: "double[]"}
          - {name: traits, data_type: "varchar[]"}
      - name: scenarios
        description: One row per change of price in `reference/scenarios.csv`.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: scenario, data_type: varchar}
          - {name: index_id, data_type: varchar}
          - {name: segment, data_type: varchar}
          - {name: segment_key, data_type: varchar}
          - {name: change_pct, data_type: double}
      - name: holding_kinds
        description: >-
          One row per kind of holding: those with the same index, and values in the columns under
          `by`.
        columns:
          - {name: kind_key, data_type: ubigint}
          - {name: index_id, data_type: varchar}
          - {name: fields, data_type: "varchar[]"}
          - {name: labels, data_type: "varchar[]"}
          - {name: holding_count, data_type: bigint}
          - {name: first_line, data_type: bigint}
          - {name: file, data_type: varchar}
      - name: notional_buildings
        description: >-
          One row per row of `reference/notional_buildings.csv`, which adds to the seed of that
          name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: market, data_type: varchar}
          - {name: category, data_type: varchar}
          - {name: area_sqm, data_type: double}
      - name: outlines
        description: One row per community outline and name that it goes by.
        columns:
          - {name: outline_key, data_type: integer}
          - {name: name_rank, data_type: integer}
          - {name: name, data_type: varchar}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
          - {name: size, data_type: double}
          - {name: city, data_type: varchar}
          - {name: polygons, data_type: varchar, description: "Their coordinates, as GeoJSON has them."}
      - name: panel_names
        description: >-
          One row per row of `reference/panel_names.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: market, data_type: varchar}
          - {name: field, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: value, data_type: varchar}
      - name: panel_points
        description: >-
          One row per row of `reference/panel_points.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: market, data_type: varchar}
          - {name: city, data_type: varchar}
          - {name: community, data_type: varchar}
          - {name: category, data_type: varchar}
      - name: places
        description: One row per row of `reference/places.csv`.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: kind, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: latitude, data_type: double}
          - {name: longitude, data_type: double}
      - name: stock
        description: One row per row of `reference/stock.csv`.
        columns:
          - {name: file, data_type: varchar}
          - {name: region, data_type: varchar}
          - {name: city, data_type: varchar}
          - {name: category, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: area_sqft, data_type: double}
          - {name: valid_from, data_type: date}
      - name: subtypes
        description: >-
          One row per row of `reference/subtypes.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: market, data_type: varchar}
          - {name: subtype, data_type: varchar}
          - {name: usage, data_type: varchar}
          - {name: property_type, data_type: varchar}
          - {name: category, data_type: varchar}
          - {name: grade, data_type: varchar}
      - name: acknowledged
        description: One row per row of `reference/acknowledged.csv`.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: warning_key, data_type: varchar}
          - {name: reason, data_type: varchar}
      - name: suspensions
        description: One row per row of `reference/suspensions.csv`, in period numbers.
        columns:
          - {name: file, data_type: varchar}
          - {name: index_id, data_type: varchar}
          - name: segment_key
            data_type: varchar
            description: The segment, in the form that is compared. Null is every segment.
          - {name: reason, data_type: varchar}
          - {name: line, data_type: integer}
          - {name: first_period_no, data_type: integer}
          - {name: last_period_no, data_type: integer}
      - name: usages
        description: >-
          One row per row of `reference/usages.csv`, which adds to the seed of that name.
        columns:
          - {name: file, data_type: varchar}
          - {name: line, data_type: bigint}
          - {name: market, data_type: varchar}
          - {name: property_type, data_type: varchar}
          - {name: usage, data_type: varchar}
          - {name: category, data_type: varchar}
      - name: weights
        description: One row per index, row of its table of weights and column of its strata.
        columns:
          - {name: index_key, data_type: integer}
          - {name: row_no, data_type: integer}
          - {name: year, data_type: integer}
          - {name: position, data_type: integer}
          - {name: place, data_type: varchar}
          - {name: field, data_type: varchar}
          - {name: value, data_type: varchar}
          - {name: weight, data_type: double}
          - {name: is_price_updated, data_type: boolean}
      - name: zones
        description: One row per polygon of `reference/zones.geojson`.
        columns:
          - {name: category, data_type: varchar}
          - {name: geometry, data_type: blob}
