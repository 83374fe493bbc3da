"""How zones, or thin segments, stray from their headline. See docs/methods/local.md."""
