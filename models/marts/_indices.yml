version: 2

models:
  - name: index_values
    description: >-
      One row per index, segment and period, with no gap from the first to the last.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - {name: period_start, data_type: date, description: The period's first day.}
      - {name: period_end, data_type: date, description: The period's last day.}
      - name: index_value
        data_type: double
        description: 100 in the base period, or on average in the base year. Null if suppressed.
      - name: level
        data_type: double
        description: >-
          The price behind the index, in the series' `unit`. Null where the method has none.
      - name: standard_error
        data_type: double
        description: >-
          Of ln(index_value) against the base, so 0 there. Null where the method has no sampling
          error, and for a carried value.
      - name: ci_low
        data_type: double
        description: The lower end of the 95% interval. Null without a standard error.
      - name: ci_high
        data_type: double
        description: The upper end of the 95% interval. Null without a standard error.
      - name: observations
        data_type: bigint
        description: The records, returns or properties behind the value.
      - name: status
        data_type: varchar
        description: "`ok`, `carried`, `widened`, `combined`, `modelled`, `imputed` or `suppressed`."
      - name: is_provisional
        data_type: boolean
        description: >-
          The period, or its collection window, is not over on `as_of`. Or it is the last, and its
          records cover only part of it, or number under half the usual.
      - name: note
        data_type: varchar
        description: Why the status is not `ok`. Null if there is nothing to say.
      - name: change_pct
        data_type: double
        description: Percentage change on the period before. Null if either has no value.
      - name: change_year_pct
        data_type: double
        description: Percentage change on a year before. Null if either has no value.
      - name: direct_value
        data_type: double
        description: >-
          Where the status is `modelled`, the estimate from the period's own records. Null if they
          give none, and for any other status.
      - name: index_value_sa
        data_type: double
        description: The index, seasonally adjusted. Null unless the definition asks for it.
      - name: index_value_real
        data_type: double
        description: The index in real terms, 100 in the base period. Null without a `deflator`.
      - name: change_standard_error
        data_type: double
        description: Of the change in ln(index_value) on the period before.
      - name: change_year_standard_error
        data_type: double
        description: Of the change in ln(index_value) on a year before.
      - name: quality
        data_type: varchar
        description: >-
          `good`, `fair` or `poor`, from the interval, the observations and `imputed_share`. Null
          without a value, and where the method has no sampling error.
      - name: is_final
        data_type: boolean
        description: False while the revision policy still lets the value change.
      - name: imputed_share
        data_type: double
        description: >-
          The share of an aggregate that is imputed, or that has sales and no weight. Null for
          other indices.
      - name: average_price
        data_type: double
        description: The geometric mean price of the base's used records, moved by the index.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
      - name: is_latest
        data_type: boolean
        description: True in the series' last period that has a value.

  - name: index_series
    description: >-
      One row per index and segment.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: name, data_type: varchar, description: A title for people.}
      - name: label
        data_type: varchar
        description: The segment in words, such as `Dublin, New`, by the key `labels`. The headline's is `All`.
      - {name: is_zone, data_type: boolean, description: Whether it is a zone of `local`.}
      - {name: method, data_type: varchar, description: The definition's method.}
      - name: frequency
        data_type: varchar
        description: "`monthly`, `quarterly`, `half_yearly` or `annual`."
      - name: base_period
        data_type: varchar
        description: The period that is 100, or the year whose mean is. Null if no period has a value.
      - name: unit
        data_type: varchar
        description: The unit of `level`, or `index` where the method has no level.
      - name: region
        data_type: varchar
        description: The segment's region. Null unless it is split by region.
      - name: city
        data_type: varchar
        description: The segment's city. Null unless it is split by city.
      - name: community
        data_type: varchar
        description: The segment's community. Null unless it is split by community.
      - name: category
        data_type: varchar
        description: The segment's category. Null unless it is split by category.
      - name: note
        data_type: varchar
        description: A moved base, dropped variables and the like. Null if there is nothing to say.
      - name: family
        data_type: varchar
        description: The shipped family. Null for a user's own index.
      - name: is_synthetic
        data_type: boolean
        description: The input is made up, as its `indices.yml` says.
      - name: definition
        data_type: varchar
        description: The definition in force, as JSON, with every default filled in.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: index_contributions
    description: >-
      One row per index, segment, period and factor: the parts of the change since the last period
      with a value of its own. A hedonic index's parts add up to the change in the log of the
      geometric mean price, and any other's to its own log change. A freeze does not
      apply to it.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: factor
        data_type: varchar
        description: >-
          Hedonic: `price` (the index itself), a variable, `a + b` for variables that the data can't
          tell apart, or `unattributed`. An aggregate: a stratum, or `headline` in a year
          in which the segment has no weight. Other methods: a cell.
      - name: log_change
        data_type: double
        description: The factor's part, as a difference of natural logs. 0.01 is about 1%.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
