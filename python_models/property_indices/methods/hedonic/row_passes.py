"""The two passes that return to the table `observations`: robust errors and common support."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import FULL_LEVERAGE, Floats, as_matrix
from property_indices.engine.tables import Rows
from property_indices.methods.hedonic.design import Basket, Design
from property_indices.methods.hedonic.regression import TOLERANCE
from property_indices.methods.hedonic.scatter import RowFits, Scatter
from property_indices.methods.hedonic.support import RowTest

# Integers add up to the same total in any order. Each term is in standard deviations, and is
# counted in this many steps.
_STEPS = 2.0**56


def sum_scatter(rows: Rows, index_key: int, design: Design, fits: RowFits) -> Scatter:
    columns = list(design.numeric)
    numbers = range(len(columns))
    pairs = list(combinations_with_replacement(numbers, 2))
    # Each period has its own units, so that a wild value in one leaves the others their digits.
    places = np.searchsorted(design.distinct_periods, design.periods)
    units = np.array([design.deviations(one, one) for one in design.distinct_periods.tolist()])
    units[:, fits.response] = np.hypot(
        design.means[design.period_starts, fits.response], np.sqrt(fits.noise)
    )
    units = np.where(units > 0, units, 1)[places]

    distances = [f"x{columns[a] + 1} - centre_{a} as d{a}" for a in numbers]
    residual = [f"x{fits.response + 1} - fitted", *(f"slope_{a} * d{a}" for a in numbers)]
    leverage = ["leverage", *(f"gradient_{a} * d{a}" for a in numbers)]
    leverage += [f"curvature_{a}_{b} * d{a} * d{b}" for a, b in pairs]
    products = [(), *((a,) for a in numbers), *pairs]
    sent = _fits(design, fits, pairs).append_column(
        "steps", [_STEPS / units[:, fits.response] ** 2]
    )
    for a in numbers:
        sent = sent.append_column(f"per_unit_{a}", [1 / units[:, columns[a]]])
    scales = np.column_stack(
        [
            sent["steps"].to_numpy() / units[:, [columns[a] for a in product]].prod(axis=1)
            for product in products
        ]
    )
    terms = ("".join(f" * (d{a} * per_unit_{a})" for a in product) for product in products)
    sums = [f"cast(sum(cast(variance * steps{term} as hugeint)) as double)" for term in terms]
    query = f"""
        with placed as (
            select {", ".join(["*", *distances])}
            from observations inner join row_fits using (cell_key, period_no)
            where index_key = {index_key}
        ),
        fitted as (
            select *, gain * least(abs({" - ".join(residual)}), bound) as residual,
                {" + ".join(leverage)} as row_leverage
            from placed
        ),
        weighed as (
            select *, case
                when row_leverage < {FULL_LEVERAGE} then residual * residual / (1 - row_leverage)
                else noise
            end as variance
            from fitted
        )
        select {", ".join(sums)} from weighed group by cell_no order by cell_no
    """
    found = as_matrix(rows.query(query, row_fits=sent)) / scales
    packed = np.add.reduceat(found[:, 1 + len(numbers) :], design.period_starts)
    by_products = np.zeros_like(fits.curvatures)
    first, second = np.triu_indices(len(numbers))
    by_products[:, first, second] = by_products[:, second, first] = packed
    return Scatter(found[:, 0], found[:, 1 : 1 + len(numbers)], by_products)


def _fits(design: Design, fits: RowFits, pairs: list[tuple[int, int]]) -> pa.Table:
    periods = np.searchsorted(design.distinct_periods, design.periods)
    numbers: dict[str, Floats] = {
        "fitted": fits.fitted,
        "leverage": fits.leverages,
        "noise": fits.noise[periods],
        "bound": fits.bounds,
        "gain": fits.gains,
    }
    for a, column in enumerate(design.numeric):
        numbers[f"centre_{a}"] = design.means[:, column]
        numbers[f"slope_{a}"] = fits.slopes[:, a]
        numbers[f"gradient_{a}"] = fits.gradients[:, a]
    for a, b in pairs:
        numbers[f"curvature_{a}_{b}"] = fits.curvatures[periods, a, b] * (1 if a == b else 2)
    keys = {"cell_key": design.cell_keys, "period_no": design.periods}
    return pa.table({"cell_no": np.arange(len(periods)), **keys, **numbers})


def find_rows(rows: Rows, index_key: int, design: Design, tests: Sequence[RowTest]) -> list[Basket]:
    """Count and average the rows that pass each test."""
    constraints = range(max(test.directions.shape[1] for test in tests))
    misses = " + ".join(
        "pow("
        + " + ".join(f"x{column + 1} * weight_{number}_{column}" for column in design.numeric)
        + f" - target_{number}, 2)"
        for number in constraints
    )
    # Decimals add up to the same total in any order. Doubles don't.
    means = ", ".join(
        f"coalesce(cast(sum(try_cast(x{column + 1} as decimal(38, 14))) as double), 0) / count(*)"
        for column in range(design.means.shape[1])
    )
    query = f"""
        select test_no, cell_no, count(*) as record_count, {means}
        from observations inner join row_tests using (cell_key, period_no)
        where index_key = {index_key} and {misses} <= {TOLERANCE**2}
        group by test_no, cell_no order by test_no, cell_no
    """
    row_tests = pa.concat_tables(_tests(design, tests, constraints))
    found = as_matrix(rows.query(query, row_tests=row_tests))
    parts = np.split(found, np.searchsorted(found[:, 0], np.arange(1, len(tests))))
    return [Basket(part[:, 1].astype(np.int64), part[:, 2], part[:, 3:]) for part in parts]


def _tests(design: Design, tests: Sequence[RowTest], constraints: range) -> Iterator[pa.Table]:
    for test_no, test in enumerate(tests):
        size = len(test.cells)
        padding = ((0, 0), (0, len(constraints) - test.directions.shape[1]))
        directions, targets = np.pad(test.directions, padding), np.pad(test.targets, padding)
        columns = {
            "test_no": np.full(size, test_no),
            "cell_no": test.cells,
            "cell_key": design.cell_keys[test.cells],
            "period_no": design.periods[test.cells],
        }
        for number in constraints:
            columns[f"target_{number}"] = targets[:, number]
            for weight, column in zip(directions[:, number], design.numeric, strict=True):
                columns[f"weight_{number}_{column}"] = np.full(size, weight)
        yield pa.table(columns)
