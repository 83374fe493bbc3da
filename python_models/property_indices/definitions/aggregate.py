"""The keys under `aggregate`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from property_indices.definitions.parts import Columns, Strict, Text


class Aggregate(Strict):
    """Make the index an annually chained, weighted mean of its strata's own series."""

    strata: Annotated[Columns, Field(min_length=1)]
    """The columns whose combinations each get a series. Put the widest first."""
    weights: Text = "value"
    """`value` for the sales of the year before, or the name of a table in `reference/`."""
    price_update: bool = False
    """Treat a table's weights as values of the year before, and move them to its last period."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.strata)) < len(self.strata):
            raise ValueError("strata names a column twice. Remove one")
        if self.weights != "value" and (taken := {"year", "weight"} & set(self.strata)):
            raise ValueError(f"a table of weights has its own column '{min(taken)}'. Rename yours")
        return self
