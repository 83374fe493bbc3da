version: 2

models:
  - name: hedonic_estimates
    description: >-
      One row per hedonic index, segment and period, from this build's regressions. A freeze does
      not apply to it.
    config: &mart {schema: null, tags: [mart], contract: {enforced: true}}
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: laspeyres
        data_type: double
        description: >-
          The index at the base period's characteristics. Null for `repricing`, a pooled or linear
          formula, or with no comparison.
      - name: paasche
        data_type: double
        description: The index at this period's characteristics. Null likewise.
      - {name: fisher, data_type: double, description: The geometric mean of the two.}
      - name: r_squared
        data_type: double
        description: >-
          Of the period's regression, or of the pool. Null if thin, or if all prices are equal.
      - {name: observations, data_type: bigint, description: The period's records.}
      - name: common_support
        data_type: double
        description: >-
          The share, from 0 to 1, of the two compared periods' records that both regressions
          identify. Null for a pooled formula.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: hedonic_coefficients
    description: >-
      One row per hedonic index, segment, period and term. A pooled formula repeats its slopes in
      each period, with that period's intercept.
    config: *mart
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - name: term
        data_type: varchar
        description: "`intercept`, a numeric variable, or `column=level`. Places have none."
      - name: estimate
        data_type: double
        description: The coefficient. Null if the term is aliased with others.
      - name: standard_error
        data_type: double
        description: Its classical standard error, also under `robust`. Null likewise.
      - name: reference_level
        data_type: varchar
        description: The level that a dummy is measured against. Null for other terms.
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}

  - name: hedonic_screening
    description: >-
      One row per hedonic index and candidate variable, over all the records that the index uses.
    config: *mart
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - name: variable
        data_type: varchar
        description: The variable, as the definition lists it. All of `places` are one, of that name.
      - {name: kind, data_type: varchar, description: "`numeric` or `categorical`."}
      - name: is_used
        data_type: boolean
        description: False if it was dropped, since the input lacks it.
      - name: correlation
        data_type: double
        description: >-
          With ln(price). For a categorical variable it is that of its levels' means, and never
          negative. Null if dropped or constant.
      - name: r_squared_added
        data_type: double
        description: >-
          What it adds to the R² of one regression on the other variables and period dummies. Null
          if dropped.
      - name: note
        data_type: varchar
        description: Why it was dropped, or what it stands in for.
