"""The model of how zones, or thin segments, stray from their headline. See docs/local.md."""
