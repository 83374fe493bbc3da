"""Inputs beside the records. A step is a module with a function `load(load)`."""

from property_indices.definitions.registry import input_modules
from property_indices.loading.context import Load
from property_indices.loading.lookups import load_lookup
from property_indices.loading.steps import (
    benchmarks,
    cleansing,
    deflators,
    geography,
    releases,
    scenarios,
    suspensions,
    valuations,
    weights,
    wording,
)


def run_steps(load: Load) -> None:
    """No step reads another's tables. The order decides only which fault is told first."""
    first = (cleansing, deflators, geography, releases, scenarios)
    for step in (*first, *input_modules(), suspensions, valuations, weights, benchmarks, wording):
        step.load(load)
    load_lookup(load, "acknowledged", required=("warning_key",))
