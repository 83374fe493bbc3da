version: 2

models:
  - name: index_places
    description: One row per series whose segment is a place, for maps.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
      - {name: name, data_type: varchar, description: "The segment's zone or community, else its city or region."}
      - name: other_names
        data_type: varchar
        description: Other names of the place, with `; ` between them. Null if it has none.
      - name: latitude
        data_type: double
        description: >-
          The middle of the outline, else the mean of the records' coordinates. Null with neither.
      - {name: longitude, data_type: double, description: "Likewise."}
      - name: outline
        data_type: varchar
        description: A GeoJSON MultiPolygon. Null if the place has no outline.

  - name: index_records
    description: >-
      One row per series and record in its scope, whether or not it is used. A record is in the
      headline and in each of its segments, so filter to one series before counting.
    columns:
      - {name: index_id, data_type: varchar, description: '{{ doc("index_id") }}'}
      - {name: segment, data_type: varchar, description: '{{ doc("segment") }}'}
      - {name: series_key, data_type: varchar, description: '{{ doc("series_key") }}'}
      - {name: period, data_type: varchar, description: '{{ doc("period") }}'}
      - {name: record_key, data_type: varchar, description: '{{ doc("record_key") }}'}
      - {name: reason, data_type: varchar, description: '{{ doc("reason") }}'}
      - {name: detail, data_type: varchar, description: "The rule behind the reason. Null if used."}
      - {name: record_id, data_type: varchar, description: "The source's id. Null if it has none."}
      - {name: property_id, data_type: varchar, description: "The property's id. Null if not given."}
      - {name: date, data_type: date, description: "The deal's date."}
      - {name: price, data_type: double, description: "The price or yearly rent, after any correction."}
      - {name: area_sqm, data_type: double, description: "The floor area. Null if not given."}
      - {name: address, data_type: varchar, description: "Null if not given."}
      - {name: region, data_type: varchar, description: "Null if not known."}
      - {name: city, data_type: varchar, description: "Null if not known."}
      - {name: community, data_type: varchar, description: "Null if not known."}
      - {name: latitude, data_type: double, description: "In degrees. Null if not given."}
      - {name: longitude, data_type: double, description: "In degrees. Null if not given."}
