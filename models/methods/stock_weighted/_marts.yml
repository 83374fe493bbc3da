version: 2

models:
  - name: stock_cells
    description: >-
      One row per stock-weighted index, city, category and period, from the cell's first record on,
      while it has stock. A freeze does not apply to it.
    config: &mart {schema: null, tags: [mart], contract: {enforced: true}}
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: region
        data_type: varchar
        description: The city's region. Null if neither the stock table nor the records give one.
      - {name: city, data_type: varchar, description: The cell's city.}
      - {name: category, data_type: varchar, description: The cell's category.}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: observations
        data_type: bigint
        description: The cell's records in the window, before any widening.
      - name: price_per_sqft
        data_type: double
        description: The price that the index uses. Null if the cell is left out.
      - {name: stock_sqft, data_type: double, description: The stock at the period's start.}
      - name: market_value
        data_type: double
        description: Price times stock. Null if the cell is left out.
      - name: status
        data_type: varchar
        description: >-
          `ok`, `carried`, `widened`, `combined`, or `suppressed` if the cell is left out.
      - name: note
        data_type: varchar
        description: What was done about a thin cell. Null otherwise.

  - name: thin_cells
    description: One row per stock-weighted index, city, category and period with too few records.
    config: *mart
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: region
        data_type: varchar
        description: The city's region. Null if neither the stock table nor the records give one.
      - {name: city, data_type: varchar, description: The cell's city.}
      - {name: category, data_type: varchar, description: The cell's category.}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: observations
        data_type: bigint
        description: The cell's records in the window, before any widening.
      - {name: min_observations, data_type: integer, description: The records needed.}
      - name: status
        data_type: varchar
        description: >-
          `carried`, `widened`, `combined`, or `suppressed` if the cell is left out.
      - {name: note, data_type: varchar, description: "What was done, in words."}

  - name: validation_samples
    description: >-
      One row per stock-weighted index, sample and newly reported record drawn at random for it, to
      check against the source.
    config: *mart
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: sample_level
        data_type: varchar
        description: >-
          `national`, `region` or `sector`.
      - name: segment
        data_type: varchar
        description: >-
          What the sample is drawn from, such as `all`, `region=South West` or `category=office`.
      - {name: draw_no, data_type: bigint, description: "The order of drawing, from 1."}
      - {name: file, data_type: varchar, description: '{{ doc("file") }}'}
      - name: sheet
        data_type: varchar
        description: The sheet of a workbook. Null for other files.
      - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
      - {name: source, data_type: varchar, description: Who reported the record. Null if not given.}
      - {name: record_id, data_type: varchar, description: The source's id. Null if not given.}
      - {name: date, data_type: date, description: The deal's date.}
      - name: price
        data_type: double
        description: The price or annual rent, after any correction.
      - {name: area_sqft, data_type: double, description: The floor area.}
      - {name: category, data_type: varchar, description: The sector that the record is counted in.}
      - name: subtype
        data_type: varchar
        description: The subtype as reported. Null if not given.
      - {name: usage, data_type: varchar, description: The usage as reported. Null if not given.}
      - {name: region, data_type: varchar, description: The city's region. Null if unknown.}
      - {name: city, data_type: varchar, description: The record's city.}
      - name: address
        data_type: varchar
        description: The address as reported. Null if not given.
      - {name: property_id, data_type: varchar, description: The property's id. Null if not given.}
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
