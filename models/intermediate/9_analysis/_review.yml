version: 2

models:
  - name: int_review_tables
    description: Names the tables that the review reads, of the methods that are enabled.
    config: {contract: {enforced: true}}
    columns:
      - {name: name, data_type: varchar}
      - {name: relation, data_type: varchar}
  - name: int_reviews
    description: >-
      Reviews each headline's latest and provisional periods, and its largest jumps: their movers,
      volume, exclusions, mix and residuals.
