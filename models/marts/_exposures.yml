version: 2

exposures:
  - name: report
    label: The report
    type: dashboard
    maturity: high
    description: >-
      `current/report.html`, also in each release: one file that works offline, with each index's
      headline, its segments and the evidence behind it.
    owner:
      name: property_indices
    depends_on:
      - ref('index_values')
      - ref('index_series')
      - ref('index_places')
      - ref('audit_summary')
      - ref('input_files')
      - ref('hedonic_estimates')
      - ref('hedonic_coefficients')
      - ref('index_contributions')
      - ref('index_quality')
      - ref('index_revisions')
      - ref('announcements')
      - ref('release_calendar')
      - ref('panel_estimates')
      - ref('index_weights')
      - ref('index_annual')
      - ref('sales_volumes')
      - ref('index_comparisons')
      - ref('benchmark_values')
      - ref('int_index_currencies')
      - ref('int_cell_values')
      - ref('int_communities')
      - ref('index_movers')
      - ref('int_reviews')
      - ref('int_indices_published')
      - ref('int_observation_counts')
      - ref('int_profiles_cleansed')
