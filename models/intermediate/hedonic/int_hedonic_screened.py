from typing import Any

from property_indices.methods.hedonic.estimator import screen_all
from property_indices.methods.hedonic.warehouse import Cells


def model(dbt: Any, session: Any) -> Any:
    """One row per hedonic index and variable that it uses."""
    sums = dbt.ref("int_hedonic_cells")
    return screen_all(Cells(sums, dbt.ref("int_hedonic_variables"), dbt.ref("int_cell_values")))
