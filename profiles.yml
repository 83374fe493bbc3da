property_indices:
  target: local
  outputs:
    local:
      type: duckdb
      # The plugin moves this file into the var output_dir.
      path: output/indices.duckdb
      # DuckDB uses every core within each model, so more dbt threads only get in its way.
      threads: 1
      module_paths: [python_models]
      plugins:
        - module: property_indices.plugin
          config: {places_warehouse: true}
      config_options:
        # Work that needs more spills to disk.
        memory_limit: "{{ var('memory_limit', '600MB') }}"
        autoinstall_known_extensions: false
