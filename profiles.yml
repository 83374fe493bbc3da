property_indices:
  target: local
  outputs:
    local:
      type: duckdb
      # The plugin moves this file into the var output_dir, and applies the var memory_limit.
      path: output/indices.duckdb
      # DuckDB gives each query every core and all of its memory, so queries take turns.
      threads: 1
      module_paths: [python_models]
      plugins:
        - module: property_indices.plugin
          config: {places_warehouse: true}
      config_options:
        autoinstall_known_extensions: false
        # BI drivers have DuckDB 1.x. The formats before this one take a fifth longer to write.
        storage_compatibility_version: v1.3.0
        # Each file is read once, and finished row groups can go to disk: both only hold memory.
        enable_external_file_cache: false
        write_buffer_row_group_count: 1
        # The allocator would keep what DuckDB has freed, beyond its limit.
        allocator_flush_threshold: 16MB
        allocator_bulk_deallocation_flush_threshold: 32MB
        # It would copy the rows of a CTE that is `not materialized`, which is slower than a second scan.
        disabled_optimizers: common_subplan
