"""Inputs beside the records. A step is a module with a function `load(load)`."""

from property_indices.definitions.registry import input_modules
from property_indices.loading.context import Load
from property_indices.loading.steps import (
    addresses,
    cleansing,
    deflators,
    geography,
    holdings,
    releases,
    suspensions,
    valuations,
)


def run_steps(load: Load) -> None:
    """No step reads another's tables. The order decides only which fault is told first."""
    for step in (
        addresses,
        cleansing,
        deflators,
        geography,
        holdings,
        releases,
        *input_modules(),
        suspensions,
        valuations,
    ):
        step.load(load)
