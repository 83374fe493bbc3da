"""The keys of the tables that are landed in a database, and what no dbt model describes."""

# It lists the tables of the last landing.
LEDGER = "landed_tables"
# Among the descriptions of a table's columns, its own.
TABLE_ITSELF = ""

_SERIES = ("index_id", "segment")
_VALUE = (*_SERIES, "period")
# The other tables get no primary key.
KEYS: dict[str, tuple[str, ...]] = {
    "index_series": ("series_key",),
    "index_places": ("series_key",),
    "index_values": _VALUE,
    "index_annual": (*_SERIES, "year"),
    "index_vintages": ("as_of", *_VALUE),
    "index_revisions": _VALUE,
    "index_contributions": (*_VALUE, "factor"),
    "index_quality": (*_SERIES, "metric"),
    "index_comparisons": (*_SERIES, "name"),
    "index_records": ("series_key", "period", "record_key"),
    "index_weights": ("index_id", "year", "stratum"),
    "benchmark_values": (*_VALUE, "name"),
    "sales_volumes": _VALUE,
    "hedonic_estimates": _VALUE,
    "stock_divisors": _VALUE,
    "appraisal_returns": _VALUE,
    "asking_discounts": ("index_id", "year"),
    "release_calendar": ("index_id", "period"),
    "input_files": ("file",),
    LEDGER: ("table_name",),
}

_HELD = {"held_since": "The release that the amounts are held over from. Null if they are new."}
DESCRIPTIONS: dict[str, dict[str, str]] = {
    "index_values": _HELD | {"is_withheld": "The value rests on too few records to be public."},
    "index_series": {"currency": "The currency of the index's records, if they give one."},
    "sales_volumes": _HELD,
    "community_outlines": {
        TABLE_ITSELF: "One row per index and community that has an outline.",
        "index_id": "The index's id.",
        "community_key": "The community's name, as spellings are compared.",
        "outline": "Its outline, as GeoJSON.",
    },
    "warnings": {
        TABLE_ITSELF: "One row per warning of the build.",
        "message": "The warning in words.",
        "warning_key": "It stays the same from build to build.",
        "gate": "The gate that found it.",
        "index_id": "The index that it is about, if any.",
        "segment": "The segment that it is about, if any.",
        "period": "The latest period that it is about, if any.",
        "is_acknowledged": "Its key is in reference/acknowledged.csv.",
    },
    LEDGER: {
        TABLE_ITSELF: "One row per table of the last landing.",
        "table_name": "The table.",
        "as_of": "The build's day: only records known by then count.",
        "landed_at": "When it was landed, in UTC.",
        "is_public": "It is the table of public/, which may be given to anyone.",
        "is_synthetic": "The input is made up.",
        "target": "The dbt target that owns the schema.",
    },
}
