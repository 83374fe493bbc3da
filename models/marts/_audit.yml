version: 2

models:
  - name: records
    description: >-
      One row per row of every records file, after corrections and cleansing. A text is null where
      neither the file nor a look-up gives it.
    columns:
      - {name: file, data_type: varchar, description: '{{ doc("file") }}'}
      - name: sheet
        data_type: varchar
        description: The sheet of a workbook. Null in any other file.
      - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
      - name: record_id
        data_type: varchar
        description: The source's id for the record, as text. Null if it has none.
      - {name: source, data_type: varchar, description: Who reported the record.}
      - name: date
        data_type: date
        description: The day of the deal, or the start of a lease. Null if blank or unreadable.
      - {name: reported_date, data_type: date, description: When the record became known.}
      - name: price
        data_type: double
        description: The price, or the annual rent. Null if blank or unreadable.
      - name: currency
        data_type: varchar
        description: The currency's code, where the file says.
      - name: area_sqm
        data_type: double
        description: The area in square metres. Null unless positive.
      - {name: area_sqft, data_type: double, description: The same area in square feet.}
      - {name: property_id, data_type: varchar, description: Links the records of one property.}
      - {name: address, data_type: varchar, description: "The address, as written."}
      - name: market
        data_type: varchar
        description: The market, which picks the look-up tables.
      - {name: region, data_type: varchar, description: The region.}
      - {name: city, data_type: varchar, description: The city.}
      - name: community
        data_type: varchar
        description: The community, under its official name where the market has such names.
      - name: category
        data_type: varchar
        description: The kind of property. Null if unclassified.
      - {name: subtype, data_type: varchar, description: The source's finer kind.}
      - {name: grade, data_type: varchar, description: The grade within the category.}
      - {name: deal, data_type: varchar, description: "`sale` or `rent`."}
      - name: evidence
        data_type: varchar
        description: >-
          `closed`, `title_deed`, `oqood`, `pending`, `valuation`, `listing` or `off_market`.
      - {name: arms_length, data_type: boolean, description: Whether the price is a market price.}
      - name: latitude
        data_type: double
        description: The record's own latitude, in WGS84 degrees.
      - name: longitude
        data_type: double
        description: The record's own longitude, in WGS84 degrees.
      - name: property_type
        data_type: varchar
        description: The Land Department's type, such as Unit or Land.
      - {name: usage, data_type: varchar, description: What the property is used for.}
      - name: procedure_group
        data_type: varchar
        description: "`sales`, `mortgages` or `gifts`, for a Land Department transaction."
      - name: procedure
        data_type: varchar
        description: The Land Department's procedure, in Dubai Pulse's spelling.
      - name: procedure_kind
        data_type: varchar
        description: "`sale`, `delayed_sale`, `lease_to_own`, `mortgage`, `gift` or `other`."
      - {name: building, data_type: varchar, description: The building's name.}
      - {name: project, data_type: varchar, description: The project's name.}
      - {name: rooms, data_type: varchar, description: "The rooms, such as `Studio` or `2 B/R`."}
      - name: has_parking
        data_type: boolean
        description: Whether parking comes with it. Null if unknown.
      - name: is_off_plan
        data_type: boolean
        description: Whether it was sold before completion. Null if unknown.
      - name: is_freehold
        data_type: boolean
        description: Whether it is freehold. Null if unknown.
      - name: is_part_sale
        data_type: boolean
        description: Whether only a share was sold. Null if unknown.
      - name: is_renewal
        data_type: boolean
        description: Whether a lease renews an earlier one. Null if unknown.
      - name: is_single_property
        data_type: boolean
        description: >-
          False where a lease covers several properties, and `price` is the rent of them all. Null
          if unknown.
      - {name: floors, data_type: double, description: The building's floors. Null if unknown.}
      - name: built_year
        data_type: double
        description: The year in which it was built. Null if unknown.
      - name: metro_km
        data_type: double
        description: Kilometres to the nearest metro station. Null if unknown.
      - name: mall_km
        data_type: double
        description: Kilometres to the nearest mall. Null if unknown.
      - name: landmark_km
        data_type: double
        description: Kilometres to the nearest landmark. Null if unknown.
      - name: attributes
        data_type: map(varchar, varchar)
        description: The file's other columns that a definition uses, by name.
      - name: classified_by
        data_type: varchar
        description: >-
          `subtype`, `ejari`, `building`, `zone` or `usage`. Null if the file gave the category,
          or nothing did.
      - name: exclusion
        data_type: varchar
        description: >-
          Why no index can use it: `unreadable`, `withdrawn`, `incomplete`, `after_as_of`,
          `multi_property`, `duplicate` or `unclassified`. Null if usable.
      - name: exclusion_detail
        data_type: varchar
        description: The offending text, or the record that was kept in its place.
      - name: correction
        data_type: varchar
        description: What `reference/corrections.csv` changed and why, or which later file withdrew the row. Null if nothing.
      - {name: record_key, data_type: varchar, description: '{{ doc("record_key") }}'}

  - name: observation_audit
    description: >-
      One row per index and input row, with why the index did or didn't use it.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: file, data_type: varchar, description: '{{ doc("file") }}'}
      - name: sheet
        data_type: varchar
        description: The sheet of a workbook. Null in any other file.
      - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
      - name: record_id
        data_type: varchar
        description: The source's id for the record, as text. Null if it has none.
      - name: period
        data_type: varchar
        description: The row's period in this index. Null without a date.
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - name: detail
        data_type: varchar
        description: The value or rule behind the reason, and any correction.
      - {name: record_key, data_type: varchar, description: '{{ doc("record_key") }}'}

  - name: audit_summary
    description: >-
      One row per index, reason and detail. The counts of an index add up to the rows read.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - name: detail
        data_type: varchar
        description: The rule behind the reason, where it has several.
      - {name: record_count, data_type: bigint, description: The number of input rows.}

  - name: input_files
    description: >-
      One row per input file, with how it was read.
    columns:
      - {name: file, data_type: varchar, description: '{{ doc("file") }}'}
      - name: kind
        data_type: varchar
        description: "`records`, `reference`, `panel` or `appraisals`."
      - name: layout
        data_type: varchar
        description: The layout that was recognised, or the name of the reference table.
      - {name: format, data_type: varchar, description: The file's format.}
      - name: encoding
        data_type: varchar
        description: The text encoding. Null unless it is a text file.
      - name: separator
        data_type: varchar
        description: What separates the fields. Null unless it is a text file.
      - name: header_line
        data_type: bigint
        description: The line of the header. Null where the format has none.
      - name: date_format
        data_type: varchar
        description: How its dates were read. Null if it has none.
      - name: decimal_mark
        data_type: varchar
        description: How its numbers were read. Null if it has none.
      - name: rows
        data_type: bigint
        description: Its rows of data, the unreadable ones included.
      - {name: unreadable_rows, data_type: bigint, description: Those that could not be parsed.}
      - name: skipped_lines
        data_type: bigint
        description: >-
          Empty rows, repeated headers, totals, footnotes and rows outside `only_rows` that were
          passed over.
      - {name: sha256, data_type: varchar, description: The SHA-256 of the file's bytes.}
      - name: matched_share
        data_type: double
        description: For a table under `joins`, the share of records that found a row. Else null.
