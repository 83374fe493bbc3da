version: 2

sources:
  - name: loaded
    description: '{{ doc("loaded") }}'
    schema: "{{ target.schema }}_input"
    tables:
      - name: indices
        description: >-
          One row per index that is defined, with the shipped ones that are built only if they have
          input. It also has a typed column for each key of a definition.
        data_tests:
          - has_grain: {name: indices_have_their_grain, arguments: {columns: [index_id]}}
        columns:
          - {name: index_key, data_type: integer}
          - {name: index_id, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: family, data_type: varchar}
          - {name: is_requested, data_type: boolean}
          - {name: method, data_type: varchar}
      - name: variants
        description: >-
          One row per variant that is computed. It has no id or name, so that none can be published.
          It also has a typed column for each key of a definition.
        data_tests:
          - has_grain: {name: variants_have_their_grain, arguments: {columns: [index_key]}}
        columns:
          - {name: index_key, data_type: integer}
          - {name: main_key, data_type: integer}
          - {name: role, data_type: varchar}
          - {name: periods_cut, data_type: integer}
          - {name: method, data_type: varchar}
      - name: index_filters
        description: One row per index and value listed under `where`.
        columns:
          - {name: index_key, data_type: integer}
          - {name: field, data_type: varchar}
          - {name: is_excluded, data_type: boolean}
          - {name: value, data_type: varchar}
          - {name: is_users, data_type: boolean}
      - name: index_labels
        description: >-
          One row per text column that an index splits by (by), groups by (level), trims within
          (trim) or has under `local.within`. `name` is what a segment calls it.
        columns:
          - {name: index_key, data_type: integer}
          - {name: role, data_type: varchar}
          - {name: grouping_no, data_type: integer}
          - {name: position, data_type: integer}
          - {name: field, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: is_zone, data_type: boolean}
          - {name: is_optional, data_type: boolean}
      - name: value_labels
        description: >-
          One row per column and `value_key` that has a label: the user's, or that of a flag. The
          label of a column's null goes before any value that is a bare number.
        columns:
          - {name: field, data_type: varchar}
          - {name: value_key, data_type: varchar}
          - {name: label, data_type: varchar}
      - name: publisher
        description: One row if `indices.yml` names a publisher.
        columns:
          - {name: name, data_type: varchar}
          - {name: contact, data_type: varchar}
      - name: index_numbers
        description: >-
          One row per number that an index takes from a record (variable) or bounds in where
          (range).
        columns:
          - {name: index_key, data_type: integer}
          - {name: role, data_type: varchar}
          - {name: position, data_type: integer}
          - {name: term, data_type: varchar}
          - {name: field, data_type: varchar}
          - {name: attribute_position, data_type: integer}
          - {name: is_log, data_type: boolean}
          - {name: may_lack, data_type: boolean}
          - {name: is_indicator, data_type: boolean}
          - {name: is_optional, data_type: boolean}
          - {name: min_value, data_type: double}
          - {name: max_value, data_type: double}
      - name: fields
        description: >-
          One row per column of records that any index uses, with its place among a record's
          attributes.
        columns:
          - {name: kind, data_type: varchar}
          - {name: field, data_type: varchar}
          - {name: attribute_position, data_type: integer}
      - name: valuation_fields
        description: >-
          One row per column of returns or appraisals that an index uses, with its place in a row's
          lists.
        columns:
          - {name: kind, data_type: varchar}
          - {name: field, data_type: varchar}
          - {name: attribute_position, data_type: integer}
      - name: limits
        description: One row per row of a table of limits that an index names.
        columns:
          - {name: limit_key, data_type: integer}
          - {name: limits, data_type: varchar}
          - {name: key_count, data_type: integer}
          - {name: min_price, data_type: double}
          - {name: max_price, data_type: double}
          - {name: min_area_sqm, data_type: double}
          - {name: max_area_sqm, data_type: double}
          - {name: min_area_sqft, data_type: double}
          - {name: max_area_sqft, data_type: double}
          - {name: min_price_per_sqm, data_type: double}
          - {name: max_price_per_sqm, data_type: double}
          - {name: min_price_per_sqft, data_type: double}
          - {name: max_price_per_sqft, data_type: double}
      - name: limit_keys
        description: One row per key that a row of limits fills in.
        columns:
          - {name: limit_key, data_type: integer}
          - {name: field, data_type: varchar}
          - {name: value, data_type: varchar}
      - name: method_exclusions
        description: >-
          One row per way in which a method leaves an observation out, in the audit's words.
        columns:
          - {name: exclusion, data_type: varchar}
          - {name: reason, data_type: varchar}
          - {name: detail, data_type: varchar}
      - name: hedonic_outliers
        description: One row per hedonic variant with the key `outliers`.
        columns:
          - {name: index_key, data_type: integer}
          - {name: residual, data_type: double}
          - {name: cooks, data_type: double}
      - name: stand_ins
        description: One row per variant, stand-in column and variable that it can replace.
        columns:
          - {name: index_key, data_type: integer}
          - {name: field, data_type: varchar}
          - {name: replaces, data_type: varchar}
      - name: pair_rules
        description: One row per repeat-sales variant, with its key `pairs`.
        columns:
          - {name: index_key, data_type: integer}
          - {name: min_days, data_type: integer}
          - {name: max_annual_change, data_type: double}
          - {name: same, data_type: "varchar[]"}
