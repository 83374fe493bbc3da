"""What `import property_indices` offers: build, load and compare results from Python."""

from property_indices.api.building import build
from property_indices.api.difference import Difference, diff
from property_indices.api.results import Results, load

__all__ = ["Difference", "Results", "build", "diff", "load"]
