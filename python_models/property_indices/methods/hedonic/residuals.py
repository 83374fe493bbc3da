"""The one more pass over the rows that robust standard errors take."""

from itertools import combinations_with_replacement

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import FULL_LEVERAGE, Floats
from property_indices.methods.hedonic.design import Design
from property_indices.methods.hedonic.scatter import RowFits, Scatter
from property_indices.methods.hedonic.warehouse import Rows

# Integers add up to the same total in any order. Each term is in standard deviations, and is
# counted in this many steps.
_STEPS = 2.0**56


def sum_scatter(rows: Rows, fits: RowFits) -> Scatter:
    design = rows.design
    columns = list(design.numeric)
    numbers = range(len(columns))
    pairs = list(combinations_with_replacement(numbers, 2))
    units = np.where(design.overall_deviations > 0, design.overall_deviations, 1)

    distances = [f"x{columns[a] + 1} - centre_{a} as d{a}" for a in numbers]
    residual = [f"x{fits.response + 1} - fitted", *(f"slope_{a} * d{a}" for a in numbers)]
    leverage = ["leverage", *(f"gradient_{a} * d{a}" for a in numbers)]
    leverage += [f"curvature_{a}_{b} * d{a} * d{b}" for a, b in pairs]
    products = [(), *((a,) for a in numbers), *pairs]
    scales = [
        float(_STEPS / units[fits.response] ** 2 / np.prod([units[columns[a]] for a in product]))
        for product in products
    ]
    sums = [
        f"cast(sum(cast(variance{''.join(f' * d{a}' for a in product)} * {scale:.17e} as hugeint))"
        " as double)"
        for product, scale in zip(products, scales, strict=True)
    ]
    query = f"""
        with placed as (
            select {", ".join(["*", *distances])}
            from ({rows.observations.sql_query()}) inner join row_fits using (cell_key, period_no)
            where index_key = {rows.index_key} and rule is null
        ),
        fitted as (
            select *, {" - ".join(residual)} as residual, {" + ".join(leverage)} as row_leverage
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
    rows.session.register("row_fits", _table(design, fits, pairs))
    try:
        found = np.column_stack(list(rows.session.execute(query).fetchnumpy().values())) / scales
    finally:
        rows.session.unregister("row_fits")
    packed = np.add.reduceat(found[:, 1 + len(numbers) :], design.period_starts)
    by_products = np.zeros_like(fits.curvatures)
    first, second = np.triu_indices(len(numbers))
    by_products[:, first, second] = by_products[:, second, first] = packed
    return Scatter(found[:, 0], found[:, 1 : 1 + len(numbers)], by_products)


def _table(design: Design, fits: RowFits, pairs: list[tuple[int, int]]) -> pa.Table:
    periods = np.searchsorted(design.distinct_periods, design.periods)
    numbers: dict[str, Floats] = {
        "fitted": fits.fitted,
        "leverage": fits.leverages,
        "noise": fits.noise[periods],
    }
    for a, column in enumerate(design.numeric):
        numbers[f"centre_{a}"] = design.means[:, column]
        numbers[f"slope_{a}"] = fits.slopes[:, a]
        numbers[f"gradient_{a}"] = fits.gradients[:, a]
    for a, b in pairs:
        numbers[f"curvature_{a}_{b}"] = fits.curvatures[periods, a, b] * (1 if a == b else 2)
    keys = {"cell_key": design.cell_keys, "period_no": design.periods}
    return pa.table({"cell_no": np.arange(len(periods)), **keys, **numbers})
