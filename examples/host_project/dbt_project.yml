name: host_project
version: "1.0.0"
profile: host_project

flags:
  send_anonymous_usage_stats: false

vars:
  property_indices:
    records_model: property_records
    config: indices.yml
