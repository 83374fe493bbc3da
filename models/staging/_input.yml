version: 2

sources:
  - name: property_indices_input
    description: >-
      The user's files and definitions, typed. The model `stg_input__files` replaces every one of
      these tables in each build. docs/input.md describes the files.
    schema: "{{ target.schema }}_input"
    tables:
      - {name: settings, description: The validated vars.}
      - {name: notices, description: What the loader passed over and the user should know of.}
      - {name: records, description: Every row of every records file.}
      - {name: indices, description: The definitions.}
      - {name: index_filters, description: The values under each definition's `where`.}
      - {name: index_labels, description: The text columns that each definition groups by.}
      - {name: index_numbers, description: The numbers that each definition uses.}
      - {name: fields, description: The columns of records that any definition uses.}
      - {name: stand_ins, description: The variables that each stand-in column can replace.}
      - {name: limits, description: The bounds of each table that a definition names.}
      - {name: limit_keys, description: The keys of those bounds.}
      - {name: corrections, description: "`reference/corrections.csv`."}
      - {name: suspensions, description: "`reference/suspensions.csv`."}
      - {name: buildings, description: "`reference/buildings.csv`."}
      - {name: places, description: "`reference/places.csv`."}
      - {name: zones, description: "`reference/zones.geojson`."}
      - {name: outlines, description: "`reference/communities.geojson`."}
      - {name: dld_procedures, description: The user's additions to the seed.}
      - {name: subtypes, description: The user's additions to the seed.}
      - {name: usages, description: The user's additions to the seed.}
      - {name: grades, description: The user's additions to the seed.}
      - {name: community_names, description: The user's additions to the seed.}
      - {name: dld_rooms, description: The user's additions to the seed.}

models:
  - name: stg_input__files
    description: One row per input file, with how it was read. Building it loads the input tables.
    config:
      post_hook: "{{ property_indices.stop_on_problem() }}"
