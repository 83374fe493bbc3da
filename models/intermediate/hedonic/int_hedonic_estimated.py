from typing import Any

from property_indices.engine.series import read_plans
from property_indices.methods.hedonic.definition import Hedonic
from property_indices.methods.hedonic.estimator import estimate_all
from property_indices.methods.hedonic.warehouse import Cells


def model(dbt: Any, session: Any) -> Any:
    """One row per hedonic index, segment and period, with its regression's coefficients."""
    indices = dbt.ref("stg_definitions__indices")
    plans = read_plans(Hedonic, indices, dbt.ref("stg_reference__suspensions"))
    cells = Cells(
        dbt.ref("int_hedonic_cells"), dbt.ref("int_hedonic_variables"), dbt.ref("int_cell_values")
    )
    segments = dbt.ref("int_cell_segments")
    return estimate_all(session, plans, cells, segments, dbt.ref("int_observations_trimmed"))
