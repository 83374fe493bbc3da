version: 2

models:
  - name: stock_divisors
    description: >-
      One row per stock-weighted index, segment and period that has a value. `index_value` is
      `market_value / divisor`, with no further factor.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: market_value
        data_type: double
        description: >-
          The sum of price per sq ft times stock over the priced cells, in the records' currency.
      - name: divisor
        data_type: double
        description: >-
          The market value of one index point, so a hundredth of `market_value` in the base period.
      - name: reset_reason
        data_type: varchar
        description: >-
          Why the divisor was reset, as any of `stock updated`, `cell entered`, `cell left` and
          `released value kept`. Null if it stands, and in the first period.
      - {name: index_value, data_type: double, description: As in `index_values`.}
      - {name: stock_sqft, data_type: double, description: The stock of the priced cells.}
      - {name: cell_count, data_type: bigint, description: The priced cells.}
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: index_vintages
    description: >-
      One row per release, index, segment and period: every release before `as_of`, and this build
      if it publishes.
    columns:
      - {name: as_of, data_type: date, description: The release's day.}
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: index_value
        data_type: double
        description: The value as it was released. Null if suppressed.
      - {name: status, data_type: varchar, description: Its status in that release.}
      - {name: is_provisional, data_type: boolean, description: It was released as provisional.}
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: index_revisions
    description: One row per value that differs from the index's last release before `as_of`.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: previous_value
        data_type: double
        description: The released value. Null if it was suppressed.
      - name: index_value
        data_type: double
        description: This build's value. Null if it is suppressed or gone.
      - name: revision_pct
        data_type: double
        description: Percentage change from the released value. Null if either is null.
      - {name: previous_as_of, data_type: date, description: The day of that release.}
      - {name: was_provisional, data_type: boolean, description: It was released as provisional.}
      - name: records_added
        data_type: bigint
        description: >-
          Records, returns or appraisals of this segment and period that are new in scope. The three
          counts are null if the last release's rows are on a cluster that this build can't read.
      - name: records_removed
        data_type: bigint
        description: Records that have left the index's scope.
      - name: records_changed
        data_type: bigint
        description: >-
          Records with the same id, or property and date, and other content.
      - name: is_definition_changed
        data_type: boolean
        description: The index's definition has changed since that release.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: announcements
    description: >-
      One row per event that readers must be told of: those of every release before `as_of`, and
      this build's.
    columns:
      - {name: as_of, data_type: date, description: "The day of the release, or of this build."}
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: kind
        data_type: varchar
        description: >-
          `trend_change`, `large_revision`, `restatement`, `methodology_change`, `correction`,
          `thin_sample`, `suspended` or `discontinued`.
      - {name: text, data_type: varchar, description: "The announcement, in plain sentences."}
      - name: segment
        data_type: varchar
        description: The series concerned. Null if it is the whole index.
      - name: period
        data_type: varchar
        description: The latest period concerned. Null if there is none.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: release_calendar
    description: One row per index and period, from its first period to a year after `as_of`.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: release_date
        data_type: date
        description: The day on which the period's value is first due.
