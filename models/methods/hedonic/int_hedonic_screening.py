from typing import Any

from property_indices.engine.warehouse import by_index, to_arrow
from property_indices.methods.hedonic.cells import Cells
from property_indices.methods.hedonic.estimator import screen_all


def model(dbt: Any, session: Any) -> Any:
    """One row per hedonic index and variable that it uses."""
    sums = by_index(dbt.ref("int_hedonic_sums"))
    levels = by_index(dbt.ref("int_cell_values").filter("role = 'level'"))
    return screen_all(Cells(sums, to_arrow(dbt.ref("int_hedonic_variables")), levels))
