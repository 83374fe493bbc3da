"""Stock-weighted indices: the steps that go period by period. SQL does the sums."""
