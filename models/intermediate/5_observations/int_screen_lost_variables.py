from typing import Any

from property_indices.definitions.common import RecordsDefinition
from property_indices.engine.screen.tables import find_losses
from property_indices.engine.warehouse import by_index, read_definitions


def model(dbt: Any, session: Any) -> Any:
    """One row per screened variant and variable that turns blank or constant."""
    return find_losses(
        read_definitions(RecordsDefinition, dbt.source("loaded", "variants")),
        by_index(dbt.ref("int_screen_samples")),
        by_index(dbt.ref("int_cell_values").project("* exclude (value)")),
    )
