from property_indices.publishing.build import Build
from property_indices.report.indices import Index


def read_atlas(build: Build, indices: list[Index]) -> None:
    """Maps are not drawn yet."""
