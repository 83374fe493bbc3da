version: 2

models:
  - name: int_weak_evidence
    description: Finds listings and valuations that stronger evidence supersedes.
    config: {tags: [rows]}
  - name: int_asking_discounts
    description: Takes or estimates the discount on asking prices, by year.
  - name: int_observations_measured
    description: Discounts asking prices, works out the variables and applies `limits`.
    config: {tags: [rows]}
  - name: int_observations_withheld
    description: Chooses the observations that a backtest hides from its variants.
    config: {tags: [rows]}
  - name: int_variable_coverage
    description: Decides which optional variables too many observations lack.
  - name: int_observations_before_trim
    description: Leaves out observations that are withheld or lack a variable.
    config: {tags: [rows]}
  - name: int_trim_bands
    description: Finds the percentiles of each group that is trimmed.
  - name: int_observations
    description: Applies the trim. Every method of records starts here.
    config: {tags: [rows]}
