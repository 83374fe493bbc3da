version: 2

models:
  - name: pair_audit
    description: >-
      One row per repeat-sales index and two consecutive usable sales of a property. It is a view,
      and is only in the warehouse.
    config:
      schema: null
      tags: [mart]
      contract: {enforced: true}
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: property_id, data_type: varchar, description: The property.}
      - {name: first_file, data_type: varchar, description: "The first sale's file."}
      - {name: first_sheet, data_type: varchar, description: "The first sale's sheet, in a workbook."}
      - {name: first_line, data_type: bigint, description: "The first sale's line in its file."}
      - {name: first_record_id, data_type: varchar, description: "The first sale's id. Null if it has none."}
      - {name: first_date, data_type: date, description: "The first sale's date."}
      - {name: first_price, data_type: double, description: "The first sale's price."}
      - {name: second_file, data_type: varchar, description: "The second sale's file."}
      - {name: second_sheet, data_type: varchar, description: "The second sale's sheet, in a workbook."}
      - {name: second_line, data_type: bigint, description: "The second sale's line in its file."}
      - {name: second_record_id, data_type: varchar, description: "The second sale's id. Null if it has none."}
      - {name: second_date, data_type: date, description: "The second sale's date."}
      - {name: second_price, data_type: double, description: "The second sale's price."}
      - {name: reason, data_type: varchar, description: Why the pair is left out. Null if it is used.}
      - {name: detail, data_type: varchar, description: The rule that it fails.}
