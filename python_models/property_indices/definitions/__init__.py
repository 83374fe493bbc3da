"""Index definitions: what `indices.yml` may say, and what it means."""
