"""The weights of a panel's cities, and users' additions to its seeds."""

from property_indices.loading.context import Load
from property_indices.loading.lookups import load_lookup


def load(load: Load) -> None:
    load_lookup(
        load,
        "city_weights",
        required=("city", "weight"),
        keys=("city",),
        bounds={"weight": (0, 1e18)},
    )
    load_lookup(
        load,
        "notional_buildings",
        required=("category", "area_sqm"),
        keys=("market", "category"),
        bounds={"area_sqm": (1, 10000000.0)},
    )
    load_lookup(load, "panel_points", required=("city", "community", "category"))
    load_lookup(
        load,
        "panel_names",
        required=("field", "name", "value"),
        keys=("field", "name"),
        choices={"field": ("city", "category")},
    )
