host_project:
  target: tables
  outputs:
    # The index tables are built in the host's warehouse, and nothing else is written.
    tables:
      type: duckdb
      path: host.duckdb
      threads: 4
    # The plugin also writes output/current/ with the report, and releases.
    publishing:
      type: duckdb
      path: host.duckdb
      threads: 4
      plugins:
        - module: property_indices.plugin
