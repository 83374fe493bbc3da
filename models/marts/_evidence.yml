version: 2

models:
  - name: asking_discounts
    description: >-
      One row per index with an `asking_discount` and calendar year in which it has asking prices.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: year
        data_type: integer
        description: The calendar year of the listings and off-market offers.
      - name: discount
        data_type: double
        description: >-
          The fraction taken off that year's asking prices. Null if nothing allows an estimate: they
          are then left out.
      - name: basis
        data_type: varchar
        description: >-
          `given` in the definition, estimated from this `year`'s pairs or from those of
          `all_years`, or `none`.
      - {name: pairs, data_type: bigint, description: The year's listings that a sale superseded.}
      - name: asking_prices
        data_type: bigint
        description: The year's listings and off-market offers, with those that were superseded.

  - name: evidence_mix
    description: >-
      One row per index, segment, period and kind of evidence, for median indices and any that
      supersede or discount. It counts the period's own records in this build; a moving average also
      draws on the rows of earlier periods.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: evidence
        data_type: varchar
        description: The kind of evidence, such as `title_deed` or `listing`.
      - name: observations
        data_type: bigint
        description: The records of that kind that the index uses.
      - {name: share_pct, data_type: double, description: Their percentage of the period's records.}
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: gross_yields
    description: >-
      One row per index with `yield_against`, community, category and period that has both rents and
      prices.
    columns:
      - {name: index_id, data_type: varchar, description: The index whose records give the rents.}
      - name: price_index_id
        data_type: varchar
        description: The index whose records give the prices.
      - {name: community, data_type: varchar, description: Where the properties are.}
      - {name: category, data_type: varchar, description: What they are.}
      - name: period
        data_type: varchar
        description: A period of the longer of the two indices' frequencies.
      - {name: rent_per_sqft, data_type: double, description: The median annual rent per sq ft.}
      - {name: price_per_sqft, data_type: double, description: The median price per sq ft.}
      - name: gross_yield_pct
        data_type: double
        description: >-
          Rent as a percentage of price, before costs. Null if either count is under the
          `min_observations` of the index of prices.
      - {name: rent_observations, data_type: bigint, description: The leases behind the rent.}
      - {name: price_observations, data_type: bigint, description: The records behind the price.}
