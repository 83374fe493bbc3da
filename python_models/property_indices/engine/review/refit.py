"""What a method gives the review. Its `review.py` has a subclass, called `Refit`."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Generic, TypeVar

import numpy as np

from property_indices.definitions.common import AggregableDefinition
from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.huber import BEND, QUARTILE
from property_indices.engine.review.records import Records, Tables

D = TypeVar("D", bound=AggregableDefinition)
# ln(index) by period, on any base. A period that is missing can't have moved, or has no value.
Logs = dict[int, float]
# One series from some records of one period, and the sums of all other periods.
Estimate = Callable[[Records], Logs]

_HUBER_STEPS = 20


class Method(ABC, Generic[D]):
    """`records` are those of the periods under review, and a sample of those before them.

    They have the columns of `source`, and `series`: their place among the `names` of the series
    that the method estimates, which are the strata or else the headline alone.
    """

    # The observations that are used, and those that would be if others were gone.
    source: ClassVar[str] = """
        select *, exclusion is null as is_used, exclusion is not null as is_trimmed
        from {int_observations}
        where index_key = {key} and (exclusion is null or starts_with(exclusion, 'trim_'))
    """
    # Its index is so near a weighted mean that a slight group's effect needs no refit.
    is_linear: ClassVar[bool] = True

    def __init__(self, definition: D, tables: Tables, records: Records, names: list[str]) -> None:
        self.definition, self.tables, self.records, self.names = definition, tables, records, names

    @abstractmethod
    def residuals(self, period: int, records: Records) -> tuple[Floats, Floats]:
        """ln(price) less what the period's records should fetch, and their weights in a series.

        The market's movement stays in. NaN is a record that can't be compared.
        """

    def units(self, records: Records) -> Integers:
        """The records that are averaged together."""
        series: Integers = records["series"]
        return series

    def pulls(self, residuals: Floats, groups: Integers) -> Floats:
        """Values whose mean moves as the index does. A group is a unit in a period."""
        return residuals

    @abstractmethod
    def estimate(self, series: int, period: int, base: int, others: list[int]) -> Estimate:
        """`others` are the periods that this one's value is measured against."""


def with_huber(fit: Callable[[Floats], tuple[Logs, Floats]], size: int, period: int) -> Logs:
    """Reweight a period's rows until it settles. `fit` takes weights, and gives their residuals."""
    logs, residuals = fit(np.ones(size))
    for _ in range(_HUBER_STEPS):
        sizes = np.nan_to_num(np.abs(residuals))
        if period not in logs or not (bound := BEND * np.median(sizes) / QUARTILE) > 1e-9:
            break
        weights, before = bound / np.maximum(sizes, bound), logs
        logs, residuals = fit(weights / weights.mean())
        if all(abs(logs[no] - before.get(no, np.inf)) < 1e-4 for no in logs):
            break
    return logs
