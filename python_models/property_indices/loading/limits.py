"""Load the tables of bounds that definitions name under `limits`."""

from property_indices.common.columns import MEASURES
from property_indices.common.errors import InputError, suggest
from property_indices.common.resources import project_dir
from property_indices.common.text import fold
from property_indices.definitions.common import RecordsDefinition
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFile
from property_indices.loading.lookups import Lookup, Row, read_lookup
from property_indices.loading.selection import names_in
from property_indices.reading.model import HeaderNotFound, Kind
from property_indices.reading.tables import open_table

BOUNDS = tuple(f"{side}_{measure}" for measure in MEASURES for side in ("min", "max"))
_COMMENTS = ("note", "notes", "comment", "comments", "reason")


def load_limits(load: Load) -> dict[str, list[str]]:
    """Fill `limits` and `limit_keys`, and return the key columns of each table."""
    limits: list[Row] = []
    keys: list[Row] = []
    key_columns: dict[str, list[str]] = {}
    for entry in load.catalogue.entries:
        definition = entry.definition
        if not isinstance(definition, RecordsDefinition) or definition.limits is None:
            continue
        if (name := definition.limits) in key_columns:
            continue
        # The user's file comes second, so that it wins on equal keys.
        rows = {
            key: row
            for file in _files(load, name, definition.id)
            for key, row in _read(load, name, file).items()
        }
        key_columns[name] = sorted({column for key in rows for column, _ in key})
        for key, row in rows.items():
            limit = {"limit_key": len(limits) + 1}
            limits.append(row | limit | {"limits": name, "key_count": len(key)})
            keys += [limit | {"field": column, "value": value} for column, value in key]
    load.write("limits", limits)
    load.write("limit_keys", keys)
    return key_columns


def _files(load: Load, name: str, index_id: str) -> list[InputFile]:
    seeds = {fold(path.stem): path for path in (project_dir() / "seeds").rglob("*.csv")}
    seed = seeds.get(fold(name))
    files = [InputFile(seed, f"seeds/{seed.name}")] if seed else []
    files += filter(None, [load.folder.reference(name)])
    if not files:
        known = [stem for stem in seeds if stem.endswith("limits")]
        known += [file.stem for file in load.folder.tables_in("reference")]
        raise InputError(
            f"{load.catalogue.file}: index '{index_id}': limits: there is no seed '{name}' and no "
            f"file reference/{name}.csv. {suggest(name, known)}"
        )
    return files


def _read(load: Load, name: str, file: InputFile) -> dict[tuple[tuple[str, str], ...], Row]:
    """The rows of one file, by the keys that they fill in."""

    def names(row: tuple[str, ...]) -> dict[str, str]:
        return {cell.replace(" ", "_"): cell for cell in sorted(names_in(row, file))}

    try:
        table = open_table(
            file.path, file.name, file.options, lambda row: bool(names(tuple(row)).keys() & BOUNDS)
        )
    except HeaderNotFound:
        raise InputError(
            f"{file.name}: a table of limits needs one of the columns {', '.join(BOUNDS)}."
        ) from None
    columns = names(table.header)
    for column in columns:
        if column.startswith(("min_", "max_")) and column not in BOUNDS:
            raise InputError(f"{file.name}: '{column}' is no bound. {suggest(column, BOUNDS)}")
    bounds = {bound: columns[bound] for bound in BOUNDS if bound in columns}
    keys = tuple(cell for column, cell in columns.items() if column not in (*BOUNDS, *_COMMENTS))
    kinds = dict.fromkeys(keys, Kind.TEXT) | dict.fromkeys(bounds.values(), Kind.NUMBER)
    rows: dict[tuple[tuple[str, str], ...], Row] = {}
    for read in read_lookup(load, Lookup(name, kinds, (), keys), file):
        row = {bound: read[cell] for bound, cell in bounds.items()}
        place = f"{file.name}, line {read['line']}"
        for measure in MEASURES:
            low, high = row.get(f"min_{measure}"), row.get(f"max_{measure}")
            if low is not None and high is not None and low > high:
                raise InputError(f"{place}: min_{measure} is above max_{measure}. Swap them.")
        key = tuple((column, fold(read[column])) for column in keys if read[column] is not None)
        if rows.setdefault(key, row) != row:
            raise InputError(f"{place}: an earlier row has the same keys. Keep one.")
    return rows
