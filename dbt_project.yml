name: property_indices
version: "0.3.0"
profile: property_indices
require-dbt-version: [">=1.11.0", "<1.13.0"]

model-paths: [models]
seed-paths: [seeds]
macro-paths: [macros]
test-paths: [tests/gates]
clean-targets: [target]

flags:
  send_anonymous_usage_stats: false

# The one list of methods, each with the optional models that it has. SQL and Python both read it.
vars:
  property_indices_methods:
    appraisal: [valuation_exclusions]
    boosted: []
    hedonic: [exclusions, readings, contributions, extrapolations, variables]
    median: []
    panel: [valuation_exclusions, contributions]
    repeat_sales: [exclusions, readings]
    spar: []
    stock_weighted: [exclusions, contributions]
  # The screen learns from about this many rows of a period, and of a cell in it. Both read these too.
  property_indices_screen_sample: {period: 4000, cell: 12}

on-run-start:
  - "{{ property_indices.start_build() }}"
on-run-end:
  - "{{ property_indices.finish_build(results) }}"

models:
  property_indices:
    staging:
      +schema: work
      +materialized: view
    intermediate:
      +schema: work
      +materialized: table
    methods:
      +schema: work
      +materialized: table
    marts:
      +materialized: table
      +tags: [mart]
      +contract: {enforced: true}

# In a host project, tables with names as plain as `grades` stay out of the host's own schema.
seeds:
  property_indices:
    +schema: "{{ (none if target.profile_name == 'property_indices' else 'work') | as_native }}"

# Unit tests check our SQL, not the user's data, so they run with the sample only. This file
# can't see the vars that a host project sets in its own, but the host has another profile.
unit_tests:
  property_indices:
    +enabled: >-
      {{ (target.profile_name == 'property_indices'
      and not var.has_var('data_dir') and not var.has_var('records_model')) | as_bool }}

# A gate selects one `message` for each fault, which the last hook prints.
data_tests:
  property_indices:
    warnings:
      +severity: warn
