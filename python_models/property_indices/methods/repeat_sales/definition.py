"""The keys of `method: repeat_sales`."""

from typing import Annotated, Literal, Self

from pydantic import Field, PositiveFloat, PositiveInt, model_validator

from property_indices.common.columns import IDS, RECORD_NUMBERS
from property_indices.definitions.common import ZonedDefinition
from property_indices.definitions.parts import ColumnName, Columns, Strict, Variable


class PairRules(Strict):
    """What two consecutive sales must be, to count as a pair."""

    min_days: Annotated[int, Field(ge=0, le=36_500)] | None = None
    """The fewest days between them."""
    max_annual_change: PositiveFloat | None = None
    """The largest rise in a year, as a fraction: 0.3 is 30%. A fall of the same ratio is too."""
    same: Columns = []
    """Columns on which they must agree."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        for column in self.same:
            if column in IDS:
                raise ValueError(f"same: '{column}' is an id. Make it a part of property_id")
        return self


class RepeatSales(ZonedDefinition):
    """Price changes between consecutive sales of the same property."""

    title = "Repeat sales"
    summary = "It compares each property's price with its own price at an earlier sale."
    counted = "pairs"
    period_by_period = {"cluster_by": None}
    exclusions = {
        "no_property": ("unpaired", "it has no property_id"),
        "no_pair": ("unpaired", "no other sale of the property is far enough apart"),
        "quick_pair": ("unpaired", "the two sales of its pair are under min_days apart"),
        "unlike_pair": ("unpaired", "the two sales of its pair differ in a column under same"),
        "steep_pair": ("outlier", "the price of its pair changes by over max_annual_change"),
        "screen_id": ("unpaired", "its property_id has more sales than a property can have"),
        "screen_quick_pair": ("unpaired", "the two sales of its pair are within 365 days"),
        "screen_far_pair": ("outlier", "the change in its pair's price is far from the market's"),
    }

    method: Literal["repeat_sales"]
    formula: Literal["case_shiller", "bmn", "arithmetic"] = "case_shiller"
    """How the pairs become an index."""
    min_gap: Annotated[int, Field(ge=1, le=1200)] = 1
    """The fewest periods between the two sales of a pair."""
    pairs: PairRules = PairRules()
    """Leave out pairs that are unlikely to show the market."""
    estimator: Literal["ols", "huber"] = "ols"
    """`huber`, with the formula `bmn`, gives less weight to pairs that are far from the fit."""
    cluster_by: ColumnName | None = None
    """Let the errors of pairs that share this column's value, such as a building, be related."""
    min_observations: PositiveInt = 10
    """With fewer pairs than this that start or end in it, a period is thin."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.estimator == "huber" and self.formula != "bmn":
            raise ValueError("estimator: huber has its own weights. Set formula: bmn")
        if self.cluster_by and self.is_robust:
            raise ValueError("cluster_by: its errors are robust already. Remove standard_errors")
        return self

    @property
    def screens_by_fit(self) -> bool:
        """Its fit is of pairs."""
        return False

    @property
    def levels(self) -> list[str]:
        labels = [column for column in self.pairs.same if column not in RECORD_NUMBERS]
        return list(dict.fromkeys([*labels, *([self.cluster_by] if self.cluster_by else [])]))

    @property
    def variables(self) -> list[Variable]:
        return [Variable(one, may_lack=True) for one in self.pairs.same if one in RECORD_NUMBERS]
