"""Fetch a hedonic index's cells from the warehouse, and ask it about single rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import duckdb
import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import Floats, Integers
from property_indices.methods.hedonic.design import Basket, Design, Factor
from property_indices.methods.hedonic.regression import TOLERANCE
from property_indices.methods.hedonic.support import RowTest

MISSING_LEVEL = "(missing)"


@dataclass(frozen=True)
class Cells:
    """The models that hold the cells of every hedonic index."""

    sums: duckdb.DuckDBPyRelation
    variables: duckdb.DuckDBPyRelation
    values: duckdb.DuckDBPyRelation

    def design(self, index_key: int) -> Design | None:
        """All the cells of one index. None if it has no records."""
        own = f"index_key = {index_key}"
        sums = self.sums.filter(own).order("period_no, cell_key").to_arrow_table()
        if not sums.num_rows:
            return None
        used = self.variables.filter(f"{own} and is_used").order("position")
        variables = used.select("kind", "position", "term").fetchall()
        cell_keys = sums["cell_key"].to_numpy()
        return Design(
            cell_keys,
            sums["period_no"].to_numpy().astype(np.int64),
            sums["record_count"].to_numpy().astype(np.float64),
            _matrix(sums["means"]),
            _matrix(sums["comoments"]),
            {position - 1: term for kind, position, term in variables if kind == "number"},
            [
                self._factor(f"{own} and role = 'level' and position = {position}", term, cell_keys)
                for kind, position, term in variables
                if kind == "label"
            ],
        )

    def _factor(self, which: str, name: str, cell_keys: np.ndarray) -> Factor:
        values = self.values.filter(which)
        # A missing value is the last level, so that it is never the reference.
        order = "value_key = '', value_key"
        levels = values.select("value_key", "value").distinct().order(order).fetchall()
        coded = values.select(f"cell_key, dense_rank() over (order by {order}) - 1 as code")
        known = coded.order("cell_key").fetchnumpy()
        codes = np.asarray(known["code"])[np.searchsorted(np.asarray(known["cell_key"]), cell_keys)]
        return Factor(name, [value or MISSING_LEVEL for _, value in levels], codes)


def _matrix(lists: pa.ChunkedArray) -> Floats:
    flat = lists.combine_chunks().flatten().to_numpy(zero_copy_only=False)
    matrix: Floats = np.nan_to_num(flat).reshape(len(lists), -1)
    return matrix


def segments_of(
    design: Design, segments: duckdb.DuckDBPyRelation, index_key: int
) -> Iterator[tuple[str, Design]]:
    """Each segment that has records, with its cells."""
    order = np.argsort(design.cell_keys, kind="stable")
    keys, starts = np.unique(design.cell_keys[order], return_index=True)
    positions = dict(zip(keys.tolist(), np.split(order, starts[1:]), strict=True))
    members: dict[str, list[Integers]] = defaultdict(list)
    own = segments.filter(f"index_key = {index_key}")
    for segment, cell_key in own.select("segment", "cell_key").fetchall():
        if cell_key in positions:
            members[segment].append(positions[cell_key])
    for segment in sorted(members):
        cells = np.sort(np.concatenate(members[segment]))
        yield segment, design if len(cells) == len(order) else design.subset(cells)


@dataclass(frozen=True)
class Rows:
    """The used observations of one index."""

    session: duckdb.DuckDBPyConnection
    observations: duckdb.DuckDBPyRelation
    index_key: int
    design: Design

    def find(self, tests: Sequence[RowTest]) -> list[Basket]:
        """Count and average the rows that pass each test."""
        design = self.design
        constraints = range(max(test.directions.shape[1] for test in tests))
        misses = " + ".join(
            "pow("
            + " + ".join(f"x{column + 1} * weight_{number}_{column}" for column in design.numeric)
            + f" - target_{number}, 2)"
            for number in constraints
        )
        # Decimals add up to the same total in any order. Doubles don't.
        means = ", ".join(
            f"coalesce(cast(sum(try_cast(x{column + 1} as decimal(38, 14))) as double), 0)"
            " / count(*)"
            for column in range(design.means.shape[1])
        )
        self.session.register("row_tests", pa.concat_tables(self._tables(tests, constraints)))
        try:
            found = self.session.execute(
                f"select test_no, cell_no, count(*), {means} "
                f"from ({self.observations.sql_query()}) inner join row_tests "
                f"using (cell_key, period_no) where index_key = {self.index_key} and rule is null "
                f"and {misses} <= {TOLERANCE**2} group by test_no, cell_no "
                "order by test_no, cell_no"
            ).fetchall()
        finally:
            self.session.unregister("row_tests")
        rows = np.array(found, dtype=np.float64).reshape(len(found), 3 + design.means.shape[1])
        parts = np.split(rows, np.searchsorted(rows[:, 0], np.arange(1, len(tests))))
        return [Basket(part[:, 1].astype(np.int64), part[:, 2], part[:, 3:]) for part in parts]

    def _tables(self, tests: Sequence[RowTest], constraints: range) -> Iterator[pa.Table]:
        for test_no, test in enumerate(tests):
            size = len(test.cells)
            padding = ((0, 0), (0, len(constraints) - test.directions.shape[1]))
            directions, targets = np.pad(test.directions, padding), np.pad(test.targets, padding)
            columns = {
                "test_no": np.full(size, test_no),
                "cell_no": test.cells,
                "cell_key": self.design.cell_keys[test.cells],
                "period_no": self.design.periods[test.cells],
            }
            for number in constraints:
                columns[f"target_{number}"] = targets[:, number]
                for weight, column in zip(directions[:, number], self.design.numeric, strict=True):
                    columns[f"weight_{number}_{column}"] = np.full(size, weight)
            yield pa.table(columns)
