from typing import Any

from property_indices.engine.warehouse import DuckDBRows, read_definitions
from property_indices.methods.hedonic.avm.tables import value_all
from property_indices.methods.hedonic.definition import Hedonic


def model(dbt: Any, session: Any) -> Any:
    """One row per holding of an index with `valuation`, and per recent sale, valued unseen."""
    variants = dbt.source("loaded", "variants").filter("role = 'main' and has_avm")
    rows = DuckDBRows(
        session,
        sales=dbt.ref("int_avm_sales"),
        profiles=dbt.ref("int_profiles"),
        labels=dbt.ref("int_profile_values"),
        holdings=dbt.source("loaded", "holdings"),
        kinds=dbt.ref("int_holdings_matched"),
        carried=dbt.ref("int_holdings_carried"),
        fields=dbt.source("loaded", "fields"),
        variables=dbt.ref("int_variable_coverage"),
        losses=dbt.ref("int_screen_lost_variables"),
    )
    return value_all(read_definitions(Hedonic, variants), rows)
