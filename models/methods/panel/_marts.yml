version: 2

models:
  - name: panel_estimates
    description: >-
      One row per city, category and period of the valuers' panel. Thin points are left out, and a
      figure is null where every point is thin.
    config: &mart {schema: null, tags: [mart], contract: {enforced: true}}
    columns:
      - name: city
        data_type: varchar
        description: The city, or `all` for the weighted mean of the cities.
      - {name: category, data_type: varchar, description: The sector.}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: value_per_sqm
        data_type: double
        description: Market value per m². Null if the notional building's area is unknown.
      - name: monthly_rent
        data_type: double
        description: Effective rent a month, for the whole notional building.
      - name: net_initial_yield
        data_type: double
        description: A fraction, from the points that have both a value and a rent. See `yield_basis`.
      - {name: valuers, data_type: bigint, description: The different valuers who sent a return.}
      - name: market_value
        data_type: double
        description: Market value of the whole notional building.
      - name: rent_per_sqm
        data_type: double
        description: Effective rent per m² a month. Null if the area is unknown.
      - {name: points, data_type: bigint, description: The points that are not thin.}
      - name: index_id
        data_type: varchar
        description: The index whose scope, costs and `min_observations` the row follows.
      - name: gross_yield
        data_type: double
        description: A year's effective rent over the value, as a fraction, before any costs.
      - name: yield_basis
        data_type: varchar
        description: >-
          `net`, or `gross` where the index sets no costs, so that `net_initial_yield` has none off.

  - name: panel_returns
    description: >-
      One row per return that a panel index has in scope, against its peers.
    config: *mart
    columns:
      - {name: file, data_type: varchar, description: '{{ doc("file") }}'}
      - name: sheet
        data_type: varchar
        description: The sheet of a workbook. Null in any other file.
      - {name: line, data_type: bigint, description: '{{ doc("line") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - {name: city, data_type: varchar, description: The city.}
      - {name: community, data_type: varchar, description: The sub-district.}
      - {name: category, data_type: varchar, description: The sector.}
      - {name: valuer, data_type: varchar, description: Who sent it.}
      - name: market_value
        data_type: double
        description: The value given or capitalised, for the whole building. Null if neither.
      - name: effective_rent
        data_type: double
        description: The rent a month after rent-free months. Null if there is none.
      - name: stated_yield
        data_type: double
        description: The valuer's own yield, as a fraction. Null if blank or implausible.
      - name: is_capitalised
        data_type: boolean
        description: Whether the value comes from the rent and the yield.
      - name: value_deviation_pct
        data_type: double
        description: Percent above the point's median value. Null with under three valuers.
      - name: rent_deviation_pct
        data_type: double
        description: Percent above the point's median rent. Null with under three valuers.
      - name: is_far_out
        data_type: boolean
        description: Whether either deviation is beyond `max_deviation`.
      - name: unchanged_returns
        data_type: bigint
        description: The valuer's returns in a row, up to this one, with this value (or else rent).
      - name: is_stale
        data_type: boolean
        description: Whether that run has reached `stale_after`.

  - name: panel_valuers
    description: >-
      One row per valuer and city. Bias and spread are null where no point has three valuers.
    config: *mart
    columns:
      - {name: valuer, data_type: varchar, description: The valuer.}
      - {name: city, data_type: varchar, description: The city.}
      - {name: return_count, data_type: bigint, description: Their returns there.}
      - name: value_bias_pct
        data_type: double
        description: The mean of their values' deviations from the points' medians, in percent.
      - name: value_spread_pct
        data_type: double
        description: The standard deviation of those deviations.
      - name: rent_bias_pct
        data_type: double
        description: The mean of their rents' deviations, in percent.
      - name: rent_spread_pct
        data_type: double
        description: The standard deviation of those deviations.
      - name: is_biased
        data_type: boolean
        description: Whether either bias is beyond `max_bias`.
      - {name: far_out_count, data_type: bigint, description: Their returns that are far out.}
      - {name: stale_count, data_type: bigint, description: Their returns that are stale.}
