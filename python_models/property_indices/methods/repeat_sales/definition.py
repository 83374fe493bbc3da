"""The keys of `method: repeat_sales`."""

from typing import Annotated, Literal

from pydantic import Field, PositiveInt

from property_indices.definitions.common import SampledDefinition


class RepeatSales(SampledDefinition):
    """Price changes between consecutive sales of the same property."""

    title = "Repeat sales"
    summary = "It compares each property's price with its own price at an earlier sale."
    counted = "pairs"
    exclusions = {
        "no_property": ("unpaired", "it has no property_id"),
        "no_pair": ("unpaired", "no other sale of the property is far enough apart"),
    }

    method: Literal["repeat_sales"]
    formula: Literal["case_shiller", "bmn", "arithmetic"] = "case_shiller"
    """How the pairs become an index."""
    min_gap: Annotated[int, Field(ge=1, le=1200)] = 1
    """The fewest periods between the two sales of a pair."""
    min_observations: PositiveInt = 1
    """With fewer pairs than this that start or end in it, a period is thin."""
