from typing import Any

from property_indices.definitions.common import Definition
from property_indices.engine.modelled_values import model_values
from property_indices.engine.warehouse import by_index, read_plans, to_arrow, zones_by_index


def model(dbt: Any, session: Any) -> Any:
    """One row per period of each zone, and of each series that `when_thin: model` changes."""
    variants = dbt.source("loaded", "variants")
    plans = read_plans(
        Definition,
        variants,
        dbt.source("loaded", "suspensions"),
        dbt.source("loaded", "kept_bases"),
    )
    estimates = dbt.ref("int_estimates_by_methods")
    return model_values(
        plans,
        to_arrow(variants),
        by_index(estimates.filter("period_no is not null").project("* exclude (covariances)")),
        zones_by_index(estimates, dbt.ref("int_places")),
    )
