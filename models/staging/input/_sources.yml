version: 2

sources:
  - name: loaded
    description: '{{ doc("loaded") }}'
    schema: "{{ target.schema }}_input"
    tables:
      - name: records
        description: >-
          One row per row of a records file, typed but not yet cleaned. `record_key` lasts for one
          build.
        config:
          tags: [rows]
          # The age of the latest record that the last build loaded. A quarter and a month is late.
          loaded_at_field: cast(coalesce(reported_date, date) as timestamp)
          freshness:
            warn_after: {count: 120, period: day}
            filter: coalesce(reported_date, date) <= current_date
        columns:
          - {name: record_key, data_type: bigint, description: The row's key.}
          - {name: file_key, data_type: integer, description: "Its file, in `stg_input__files`."}
          - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
          - {name: sheet, data_type: varchar, description: "Its sheet, in a workbook."}
          - name: row_problem
            data_type: varchar
            description: Why the row as a whole can't be read.
          - name: row_fault
            data_type: varchar
            description: For code to read, `field_count`, `characters` or `rent_as_sale`.
          - {name: row_text, data_type: varchar, description: "The start of a row that has no values."}
          - {name: bad_date, data_type: varchar, description: "What stood there, if it is no date."}
          - {name: bad_reported_date, data_type: varchar, description: Likewise.}
          - name: bad_price
            data_type: varchar
            description: "What stood there, if it is no number."
          - name: bad_arms_length
            data_type: varchar
            description: "What stood there, if it is neither yes nor no."
          - name: bad_numbers
            data_type: varchar
            description: The other numbers that can't be read.
          - {name: filled_count, data_type: smallint}
          - {name: part, data_type: varchar}
          - {name: is_lot, data_type: boolean}
          - {name: unclassified, data_type: varchar}
          - {name: record_status, data_type: varchar}
          - name: is_withdrawn
            data_type: boolean
            description: Whether a correction withdraws it.
          - name: correction
            data_type: varchar
            description: "What a correction changed, in the audit's words."
          - {name: joined_bits, data_type: integer}
          - {name: date, data_type: date, description: Required. The day of the deal.}
          - name: reported_date
            data_type: date
            description: "When it became known. Null means on `date`."
          - {name: price, data_type: double, description: "Required. For a rent, the annual rent."}
          - {name: area_sqm, data_type: double, description: Either area gives both.}
          - {name: area_sqft, data_type: double}
          - {name: latitude, data_type: double, description: WGS84 degrees.}
          - {name: longitude, data_type: double, description: WGS84 degrees.}
          - {name: record_id, data_type: varchar, description: "The source's own id, never parsed."}
          - {name: property_id, data_type: varchar, description: Links the records of one property.}
          - {name: address, data_type: varchar, description: Links them too.}
          - {name: source, data_type: varchar, description: Who reported the record.}
          - {name: market, data_type: varchar, description: "Where, at the widest."}
          - {name: region, data_type: varchar}
          - {name: city, data_type: varchar}
          - {name: community, data_type: varchar, description: "Where, at the narrowest."}
          - name: category
            data_type: varchar
            description: "What. Null is looked up from `subtype`."
          - {name: subtype, data_type: varchar}
          - {name: grade, data_type: varchar}
          - {name: deal, data_type: varchar, description: "`sale` or `rent`. Null means `sale`."}
          - name: evidence
            data_type: varchar
            description: "A kind in `evidence_kinds`. Null means `closed`."
          - {name: currency, data_type: varchar, description: An index may have only one.}
          - {name: property_type, data_type: varchar}
          - {name: usage, data_type: varchar}
          - {name: building, data_type: varchar}
          - {name: project, data_type: varchar}
          - {name: rooms, data_type: varchar}
          - {name: procedure_group, data_type: varchar}
          - {name: procedure, data_type: varchar}
          - {name: procedure_kind, data_type: varchar}
          - {name: has_parking, data_type: varchar}
          - {name: is_off_plan, data_type: varchar}
          - {name: is_freehold, data_type: varchar}
          - {name: is_part_sale, data_type: varchar}
          - {name: is_renewal, data_type: varchar}
          - {name: is_single_property, data_type: varchar}
          - {name: arms_length, data_type: boolean, description: Null means true.}
          - name: labels
            data_type: "varchar[]"
            description: "The user's text columns, as `fields` places them."
          - {name: numbers, data_type: "double[]", description: "The user's numbers, likewise."}
          - {name: profile_key, data_type: ubigint, description: Equal where every text column is.}
      - name: valuations
        description: One row per row of a file in `panel/` or `appraisals/`, typed.
        columns:
          - {name: input, data_type: varchar}
          - {name: file_key, data_type: integer}
          - {name: line, data_type: bigint}
          - {name: sheet, data_type: varchar}
          - {name: row_problem, data_type: varchar}
          - {name: row_fault, data_type: varchar}
          - {name: period, data_type: varchar}
          - {name: reported_date, data_type: date}
          - {name: market, data_type: varchar}
          - {name: currency, data_type: varchar}
          - {name: city, data_type: varchar}
          - {name: community, data_type: varchar}
          - {name: category, data_type: varchar}
          - {name: valuer, data_type: varchar}
          - {name: property_id, data_type: varchar}
          - {name: market_value, data_type: double}
          - {name: monthly_rent, data_type: double}
          - {name: market_value_per_sqm, data_type: double}
          - {name: monthly_rent_per_sqm, data_type: double}
          - {name: net_initial_yield, data_type: double}
          - {name: rent_free_months, data_type: double}
          - {name: lease_years, data_type: double}
          - {name: value, data_type: double}
          - {name: capex, data_type: double}
          - {name: receipts, data_type: double}
          - {name: net_income, data_type: double}
          - {name: yield_text, data_type: varchar}
          - {name: labels, data_type: "varchar[]"}
          - {name: numbers, data_type: "double[]"}
      - name: valuation_periods
        description: One row per way in which those files write a period.
        columns:
          - {name: period, data_type: varchar}
          - {name: first_date, data_type: date}
          - {name: last_date, data_type: date}
      - name: settings
        description: >-
          One row: the build's validated vars.
        columns:
          - {name: as_of, data_type: date}
          - {name: max_unreadable, data_type: double}
          - {name: revalue_to, data_type: date}
          - name: is_routine
            data_type: boolean
            description: The build publishes, is strict, or states its `as_of`.
          - {name: is_synthetic, data_type: boolean}
          - {name: product_version, data_type: varchar}
          - {name: publish_to, data_type: varchar}
          - {name: settings, data_type: varchar}
          - {name: table_files, data_type: "varchar[]"}
      - name: notices
        description: One row per thing that the loader passed over and the user should know of.
        columns:
          - {name: message, data_type: varchar}
