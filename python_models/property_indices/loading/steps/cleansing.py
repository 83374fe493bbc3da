"""The reference tables behind the cleansing stages, and users' additions to their seeds."""

from property_indices.loading.context import Load
from property_indices.loading.lookups import load_lookup

_ON_EARTH = {"latitude": (-90.0, 90.0), "longitude": (-180.0, 180.0)}


def load(load: Load) -> None:
    # The words that are replaced before addresses are compared.
    load_lookup(load, "address_words", required=("word",), keys=("word",))
    load_lookup(
        load,
        "buildings",
        required=("community", "building"),
        keys=("community", "building"),
        bounds=_ON_EARTH,
    )
    load_lookup(
        load,
        "places",
        required=("kind", "latitude", "longitude"),
        choices={"kind": ("metro", "mall", "landmark")},
        bounds=_ON_EARTH,
    )
    load_lookup(
        load,
        "dld_procedures",
        required=("procedure_group", "procedure", "procedure_kind"),
        keys=("procedure_group", "procedure"),
        choices={
            "procedure_group": ("sales", "mortgages", "gifts"),
            "procedure_kind": ("sale", "delayed_sale", "lease_to_own", "mortgage", "gift", "other"),
        },
    )
    load_lookup(
        load,
        "subtypes",
        required=("market", "subtype"),
        keys=("market", "subtype", "usage", "property_type"),
    )
    load_lookup(
        load,
        "usages",
        required=("market", "property_type"),
        keys=("market", "property_type", "usage"),
    )
    load_lookup(
        load,
        "grades",
        required=("market", "category", "grade"),
        keys=("market", "category", "grade"),
    )
    load_lookup(
        load, "community_names", required=("market", "name", "community"), keys=("market", "name")
    )
    load_lookup(load, "dld_rooms", required=("rooms",), keys=("rooms",))
