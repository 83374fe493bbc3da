"""Indices of price less a quality that gradient-boosted trees learn."""
