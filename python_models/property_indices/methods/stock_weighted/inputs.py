"""Load `reference/stock.csv`, which weights the cells, and the deals that are already released."""

from datetime import date
from pathlib import Path

from property_indices.common.columns import SQM_PER_SQFT
from property_indices.common.errors import InputError
from property_indices.common.periods import days_of
from property_indices.common.text import fold
from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, Row, read_lookup
from property_indices.methods.stock_weighted.definition import StockWeighted
from property_indices.reading.model import Kind
from property_indices.reading.scratch import parquet_scan
from property_indices.releases.folder import Release, release_path

_AREAS = ("area_sqft", "area_sqm")

STOCK = Lookup(
    "stock",
    dict.fromkeys(("region", "city", "category"), Kind.TEXT)
    | dict.fromkeys(_AREAS, Kind.NUMBER)
    | {"valid_from": Kind.PERIOD},
    required=("city", "category"),
    bounds=dict.fromkeys(_AREAS, (0.0, 1e15)),
)
# The gate `stock_is_given` says the same of a shipped index that turns out to have input.
LAYOUT = (
    "Write reference/stock.csv, with a row for each city and category:\n"
    "region,city,category,area_sqft,valid_from\n"
    "South West,Lagos,office,15000000,2010-01-01"
)


def load(load: Load) -> None:
    rows = [_typed(row) for row in read_lookup(load, STOCK)]
    for entry in load.catalogue.entries:
        if not rows and entry.is_requested and isinstance(entry.definition, StockWeighted):
            raise InputError(f"Index {entry.definition.id} has no stock table. {LAYOUT}")
    regions = _regions(rows)
    placed = [row | {"region": regions.get(fold(row["city"]))} for row in _distinct(rows)]
    load.write(STOCK.name, placed)
    _load_released_deals(load)


def _load_released_deals(load: Load) -> None:
    """Validation samples are drawn from the rest. These releases' hashes have been checked."""
    names = load.create("released_deals")
    sampled = {
        entry.definition.id
        for entry in load.catalogue.entries
        if isinstance(entry.definition, StockWeighted) and entry.definition.validation_size
    }
    released = load.rows(f"select index_id, as_of from {load.table('released_indices')}")
    table, there = load.table("released_deals"), []
    for day in {row["as_of"] for row in released if row["index_id"] in sampled}:
        place = Release.open(release_path(load.settings.output_dir, day)).place_of("records")
        columns = [f"date '{day}' as as_of" if name == "as_of" else name for name in names]
        if place is None:
            load.notices.append(
                f"The records of the release of {day} are on a cluster, so the validation samples "
                "are drawn from old deals too. Build on Spark to leave those out."
            )
        elif load.remote and not isinstance(place, Path):
            deals = load.remote.read_snapshot(place).where("exclusion is null")
            there.append(deals.selectExpr(*columns))
        else:
            scan = parquet_scan(place) if isinstance(place, Path) else place.scan_here()
            load.connection.execute(
                f"insert into {table} select {', '.join(columns)} from {scan} "
                "where exclusion is null"
            )
    if load.remote and there:
        with load.remote.faults("read the released deals"):
            deals = load.remote.sent(load.connection.sql(f"from {table}"))
        for more in there:
            deals = deals.unionByName(more)
        load.remote.name(table, deals)


def _typed(row: Row) -> Row:
    area = row["area_sqft"]
    if area is None:
        if row["area_sqm"] is None:
            raise InputError(f"{row['file']}, line {row['line']}: area_sqft is missing. {LAYOUT}")
        area = row["area_sqm"] / SQM_PER_SQFT
    since = days_of(row["valid_from"])[0] if row["valid_from"] else date.min
    return row | {"area_sqft": area, "valid_from": since}


def _distinct(rows: list[Row]) -> list[Row]:
    firsts: dict[tuple[str, str, date], Row] = {}
    for row in rows:
        key = (fold(row["city"]), fold(row["category"]), row["valid_from"])
        first = firsts.setdefault(key, row)
        if first["area_sqft"] != row["area_sqft"]:
            raise InputError(
                f"{row['file']}: lines {first['line']} and {row['line']} give {row['city']} "
                f"{row['category']} two areas from the same day. Keep one, or add them up."
            )
    return list(firsts.values())


def _regions(rows: list[Row]) -> dict[str, str]:
    """Each city's region, in one spelling whatever the order of the rows."""
    named = [row for row in rows if row["region"] is not None]
    firsts: dict[str, Row] = {}
    for row in named:
        first = firsts.setdefault(fold(row["city"]), row)
        if fold(first["region"]) != fold(row["region"]):
            raise InputError(
                f"{row['file']}: lines {first['line']} and {row['line']} put {row['city']} in "
                f"{first['region']} and in {row['region']}. Give a city one region, and two cities "
                "two names."
            )
    spellings: dict[str, str] = {}
    for name in sorted({row["region"] for row in named}, key=lambda name: (name.isupper(), name)):
        spellings.setdefault(fold(name), name)
    return {city: spellings[fold(row["region"])] for city, row in firsts.items()}
