version: 2

anchors:
  # The rule of the macro `is_enabled`.
  - &enabled >-
    {%- set given = var('definitions', none) or {} -%}
    {%- set named = (given.indices or []) | map(attribute='method', default='') | list -%}
    {%- set chosen = var('methods', none) or (not given.include and '' not in named and named) -%}
    {{- (not chosen or 'hedonic' in chosen | string) | as_bool -}}

models:
  - name: int_price_dispersion
    description: Measures how far single prices stray from each index that has holdings.
    config: {contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: first_month, data_type: integer}
      - {name: last_month, data_type: integer}
      - {name: is_resale, data_type: boolean}
      - {name: pair_count, data_type: bigint}
      - {name: low, data_type: double}
      - {name: high, data_type: double}
  - name: int_holdings_carried
    description: Works out the change, and its ranges, once for all the holdings that share it.
  - name: int_avm_sales
    description: Takes the latest sales of each index with `valuation`, with their previous prices.
    config: {enabled: *enabled, contract: {enforced: true}}
    columns:
      - {name: index_key, data_type: integer}
      - {name: cell_key, data_type: ubigint}
      - {name: profile_key, data_type: ubigint}
      - {name: property_id, data_type: varchar}
      - {name: date, data_type: date}
      - {name: price, data_type: double}
      - {name: periods_ago, data_type: integer}
      - {name: fold_draw, data_type: double}
      - {name: months, data_type: integer}
      - {name: indexed_value, data_type: double}
      - {name: area_sqm, data_type: double}
      - {name: area_sqft, data_type: double}
      - {name: latitude, data_type: double}
      - {name: longitude, data_type: double}
      - {name: numbers, data_type: 'double[]'}
      - {name: profile_numbers, data_type: 'double[]'}
  - name: int_avm_values
    description: Learns from those sales, and values each holding and each recent sale.
    config: {enabled: *enabled}
