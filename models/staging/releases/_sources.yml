version: 2

sources:
  - name: loaded
    description: '{{ doc("loaded") }}'
    schema: "{{ target.schema }}_input"
    tables:
      - name: publication
        description: >-
          One row: whether this build is a release, and which release it follows.
        columns:
          - {name: is_release, data_type: boolean}
          - {name: previous_as_of, data_type: date}
          - {name: previous_sha256, data_type: varchar}
          - {name: config_sha256, data_type: varchar}
      - name: kept_bases
        description: >-
          One row per variant and released series whose index states no base: the base that it
          keeps.
        columns:
          - {name: index_key, data_type: integer}
          - {name: segment_key, data_type: varchar}
          - {name: period_no, data_type: integer}
      - name: released_indices
        description: >-
          One row per index that has been released, with what its last release binds it to.
        columns:
          - {name: as_of, data_type: date}
          - {name: index_id, data_type: varchar}
          - {name: manifest_sha256, data_type: varchar}
          - {name: changes, data_type: varchar}
          - {name: restatement, data_type: varchar}
          - {name: period_months, data_type: integer}
          - {name: open_periods, data_type: integer}
          - {name: is_in_latest, data_type: boolean}
          - {name: has_same_frequency, data_type: boolean}
          - {name: is_rereferenced, data_type: boolean}
      - name: released_series
        description: One row per row of `index_series` in each index's last release.
        columns:
          - {name: as_of, data_type: date}
          - {name: index_id, data_type: varchar}
          - {name: segment, data_type: varchar}
          - {name: name, data_type: varchar}
          - {name: is_zone, data_type: boolean}
          - {name: base_period, data_type: varchar}
          - {name: unit, data_type: varchar}
          - {name: note, data_type: varchar}
          - {name: region, data_type: varchar}
          - {name: city, data_type: varchar}
          - {name: community, data_type: varchar}
          - {name: category, data_type: varchar}
      - name: released_values
        description: One row per row of `index_values` in each release that is the last of some index.
        data_tests:
          - has_grain: {name: released_values_have_their_grain, arguments: {columns: [as_of, index_id, segment, period]}}
        columns:
          - {name: as_of, data_type: date}
          - {name: index_id, data_type: varchar}
          - {name: segment, data_type: varchar}
          - {name: period, data_type: varchar}
          - {name: status, data_type: varchar}
          - {name: index_value, data_type: double}
          - {name: is_provisional, data_type: boolean}
          - {name: period_start, data_type: date}
          - {name: period_end, data_type: date}
          - {name: level, data_type: double}
          - {name: standard_error, data_type: double}
          - {name: ci_low, data_type: double}
          - {name: ci_high, data_type: double}
          - {name: change_pct, data_type: double}
          - {name: change_year_pct, data_type: double}
          - {name: direct_value, data_type: double}
          - {name: index_value_sa, data_type: double}
          - {name: index_value_real, data_type: double}
          - {name: change_standard_error, data_type: double}
          - {name: change_year_standard_error, data_type: double}
          - {name: imputed_share, data_type: double}
          - {name: average_price, data_type: double}
          - {name: observations, data_type: bigint}
          - {name: note, data_type: varchar}
          - {name: quality, data_type: varchar}
      - name: released_vintages
        description: One row per value in every release before `as_of`.
        columns:
          - {name: as_of, data_type: date}
          - {name: index_id, data_type: varchar}
          - {name: segment, data_type: varchar}
          - {name: period, data_type: varchar}
          - {name: status, data_type: varchar}
          - {name: index_value, data_type: double}
          - {name: is_provisional, data_type: boolean}
      - name: released_weights
        description: One row per row of `index_weights` in each index's last release.
        columns:
          - {name: as_of, data_type: date}
          - {name: index_id, data_type: varchar}
          - {name: stratum, data_type: varchar}
          - {name: year, data_type: integer}
          - {name: weight, data_type: double}
      - name: released_announcements
        description: One row per announcement in every release before `as_of`.
        columns:
          - {name: as_of, data_type: date}
          - {name: index_id, data_type: varchar}
          - {name: segment, data_type: varchar}
          - {name: period, data_type: varchar}
          - {name: kind, data_type: varchar}
          - {name: text, data_type: varchar}
      - name: released_rule_changes
        description: >-
          One row per index and change since its last release, other than of its definition.
        columns:
          - {name: index_id, data_type: varchar}
          - {name: kind, data_type: varchar}
          - {name: cause, data_type: varchar}
          - {name: needs_effect, data_type: boolean}
      - name: released_deals
        description: One row per deal that the last release of a stock-weighted index already had.
        config: {tags: [rows]}
        columns:
          - {name: as_of, data_type: date}
          - {name: record_id, data_type: varchar}
          - {name: property_id, data_type: varchar}
          - {name: address, data_type: varchar}
          - {name: price, data_type: double}
          - {name: area_sqft, data_type: double}
          - {name: date, data_type: date}
