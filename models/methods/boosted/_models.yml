version: 2

models:
  - name: int_boosted_observations
    description: Draws each record's fold, and its place in the sample that the trees learn from.
    config: {tags: [rows]}
  - name: int_boosted_estimates
    description: Learns quality, scores every record, and follows the mean of ln(price) less quality.
