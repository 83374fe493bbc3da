from typing import Any

from property_indices.definitions.common import RecordsDefinition
from property_indices.engine.screen.tables import fit_prices
from property_indices.engine.warehouse import by_index, read_definitions


def model(dbt: Any, session: Any) -> Any:
    """One row per screened variant and period, and one for each cell that has records in it."""
    return fit_prices(
        read_definitions(RecordsDefinition, dbt.source("loaded", "variants")),
        by_index(dbt.ref("int_screen_samples")),
        by_index(dbt.ref("int_cell_values").project("* exclude (value)")),
        by_index(dbt.ref("int_variable_coverage").filter("kind = 'number' and is_dropped")),
    )
