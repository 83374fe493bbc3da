"""From the series that a method estimates to the headline: itself, or the mean of its strata."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.definitions.common import AggregableDefinition
from property_indices.engine.arrays import Floats
from property_indices.engine.review.records import Tables
from property_indices.engine.series import Plan
from property_indices.engine.strata import Grid, fill
from property_indices.engine.tables import tuples


class Headline:
    """`own` has the series' values, with a row for each period of the grid."""

    def __init__(self, definition: AggregableDefinition, tables: Tables) -> None:
        self._given = None
        is_aggregated = definition.aggregate is not None
        valued = tables.query(f"""
            select segment as stratum, base_period_no, period_no, index_value
            from {{int_estimates_by_methods}}
            where index_key = {{key}} and index_value is not null
                and segment {"!=" if is_aggregated else "="} 'all'
        """)
        self.bases: dict[str, int] = dict(tuples(valued, "stratum", "base_period_no"))
        strata = pa.table({"stratum": ["all"]})
        if is_aggregated:
            strata, self._given = tables.of("int_strata"), tables.of("int_stratum_weights")
            valued = tables.of("int_stratum_estimates").filter(pc.field("index_value").is_valid())
        self.grid = Grid(range(0), 1, strata.sort_by("stratum"))
        self.names: list[str] = self.grid.strata["stratum"].to_pylist()
        self.own = np.zeros((0, len(self.names)))
        if valued:
            self.grid = Grid.of(Plan(0, definition), strata, valued)
            self.own = self.grid.spread(valued, "index_value")
        self.values, self.shares = self.chain(self.own, 0, np.zeros(len(self.names)))

    def chain(self, own: Floats, period: int, lost: Floats) -> tuple[Floats, Floats]:
        """Each period's value, on any base, and the series' weights, as `int_aggregates` has.

        `lost` is the value of the sales that each stratum loses in `period`.
        """
        given, grid = self._given, self.grid
        if given is None or not len(own):
            return own.sum(axis=1), np.ones_like(own)
        is_year = pc.equal(given["year"], period // grid.per_year)
        is_lost = pc.and_(pc.equal(given["source"], "sales"), is_year).to_numpy()
        weights = given["weight"].to_numpy().copy()
        weights[is_lost] -= lost[grid.places(given.filter(is_lost))]
        given = given.drop_columns("weight").append_column("weight", [np.maximum(weights, 0)])
        filled = fill(grid, own, given)
        parts = np.nan_to_num(filled["weight"] * filled["value"] / filled["link_value"])
        shares = filled["weight"] * filled["is_own"]
        with np.errstate(invalid="ignore"):
            ratios = parts.sum(axis=1) / filled["weight"].sum(axis=1)
        ends_year = (np.array(grid.periods) + 1) % grid.per_year == 0
        links = np.nancumprod(np.append(1, np.where(ends_year, ratios, 1)))[:-1]
        return np.where(shares.any(axis=1), links * ratios, np.nan), shares
