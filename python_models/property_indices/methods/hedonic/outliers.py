"""`outliers`: each period's own regression, in the form in which SQL holds a row against it."""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from property_indices.engine.arrays import Floats
from property_indices.methods.hedonic.design import LOG_PRICE, Design
from property_indices.methods.hedonic.regression import Regression
from property_indices.methods.hedonic.scatter import row_fits

_NUMBERS = pa.list_(pa.float64())
FITS_SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        ("cell_key", pa.uint64()),
        ("period_no", pa.int32()),
        ("fitted", pa.float64()),
        ("leverage", pa.float64()),
        # An item for each variable, regressor or not.
        ("centres", _NUMBERS),
        ("gradients", _NUMBERS),
        # The rest are the period's. Only its first cell has them.
        ("record_count", pa.float64()),
        ("rank", pa.float64()),
        ("noise", pa.float64()),
        ("slopes", _NUMBERS),
        ("curvatures", pa.list_(_NUMBERS)),
    ]
)


def period_fits(index_key: int, design: Design) -> Iterable[pa.RecordBatch]:
    """One row for each cell of a period whose regression has a degree of freedom."""
    numeric, width = list(design.numeric), design.means.shape[1]
    for period in design.distinct_periods.tolist():
        own = design.subset(design.cells_between(period, period))
        fit = Regression(own, period, period)
        if fit.is_thin:
            continue
        rows, size = row_fits(own, [fit], LOG_PRICE, np.array([fit.noise])), len(own.counts)
        # Multiplying by this spreads the regressors over all the variables.
        spread = np.eye(width)[numeric]
        of_period = {
            "record_count": fit.size,
            "rank": fit.size - fit.degrees_of_freedom,
            "noise": fit.noise,
            "slopes": (fit.slopes @ spread).tolist(),
            "curvatures": (spread.T @ rows.curvatures[0] @ spread).tolist(),
        }
        columns = {
            "index_key": np.full(size, index_key),
            "cell_key": own.cell_keys,
            "period_no": own.periods,
            "fitted": rows.fitted,
            "leverage": rows.leverages,
            "centres": _lists(own.means),
            "gradients": _lists(rows.gradients @ spread),
            **{name: [value, *[None] * (size - 1)] for name, value in of_period.items()},
        }
        yield pa.RecordBatch.from_pydict(columns, FITS_SCHEMA)


def _lists(matrix: Floats) -> pa.ListArray:
    starts = np.arange(len(matrix) + 1, dtype=np.int32) * matrix.shape[1]
    return pa.ListArray.from_arrays(starts, matrix.ravel())
