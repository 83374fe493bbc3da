"""What has changed since a release beside the definitions: seeds, reference tables and sources."""

import csv
import gzip
import io
import json
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from property_indices.common.resources import project_dir
from property_indices.common.text import fold
from property_indices.reading.documents import read_yaml
from property_indices.reading.fingerprints import sha256
from property_indices.releases.folder import Release, is_litter

# The first names the branches of today's SQL. Suspensions have announcements of their own, and the
# rest move no index.
_UNANNOUNCED = (
    *("exclusion_rules", "suspensions"),
    *("holdings", "scenarios", "benchmarks", "acknowledged"),
)
_METHOD_TABLES = {
    "stock_weighted": ("stock",),
    "panel": ("city_weights", "notional_buildings", "panel_names", "panel_points"),
}
RULE_FOLDERS = ("reference/", "layouts/")
_CORRECTIONS = "corrections"
# The sections of `indices.yml` that shape records, and the keys of a source that don't.
_RULE_SECTIONS = ("sources", "joins", "derive")
_READING_KEYS = ("files", "encoding", "sheet", "connection", "driver", "table")
_LARGEST_COMPARED = 20_000_000

Keys = Mapping[str, Any]


@dataclass(frozen=True)
class RuleChange:
    # A clause that can be published: it names no record and no source.
    cause: str
    # The table's name, if it is one that changed.
    table: str | None = None

    @property
    def is_correction(self) -> bool:
        return self.table == _CORRECTIONS


def table_changes(
    release: Release, references: Mapping[str, Path], read: Collection[str]
) -> Iterator[RuleChange]:
    """`references` has today's files under `RULE_FOLDERS`, and `read` those that count."""
    for seed in sorted((project_dir() / "seeds").rglob("*.csv")):
        name = f"seeds/{seed.name}"
        if is_litter(seed.name) or name not in release.manifest.files:
            continue
        is_same = release.manifest.files[name] == sha256(seed)
        if not is_same and _rows(release.read(name)) != _rows(seed.read_bytes()):
            yield RuleChange(f"the seed {seed.stem} has changed", _table(name))

    released = {
        item.file: item
        for item in release.manifest.inputs
        if item.role == "data" and item.file.lower().startswith(RULE_FOLDERS)
    }
    for name in sorted(released.keys() - references.keys()):
        yield RuleChange(f"{name} is gone", _table(name))
    for name in sorted(references.keys() & set(read)):
        path, item = references[name], released.get(name)
        if item is None:
            yield RuleChange(f"{name} is new", _table(name))
        elif item.sha256 != sha256(path):
            if path.suffix.lower() == ".csv" and path.stat().st_size < _LARGEST_COMPARED:
                stored = release.read(item.stored_as)
                before = gzip.decompress(stored) if item.is_packed else stored
                if _rows(before) == _rows(path.read_bytes()):
                    continue
            yield RuleChange(f"{name} has changed", _table(name))


def source_changes(release: Release, document: object) -> Iterator[RuleChange]:
    """`document` is today's definitions, as they were written."""
    stored = [item.stored_as for item in release.manifest.inputs if item.role == "config"]
    before = _cleansing(read_yaml(release.path / stored[0], stored[0]) if stored else None)
    after = _cleansing(document)
    for section in sorted(before.keys() | after.keys()):
        if before.get(section) != after.get(section):
            yield RuleChange(f"the rules under {section} in indices.yml have changed")


def own_tables(definition: Keys) -> set[str]:
    """The tables that an index names, and those of its method."""
    named = (definition.get("limits"), (definition.get("aggregate") or {}).get("weights"))
    return {*map(fold, filter(None, named)), *_METHOD_TABLES.get(definition["method"], ())}


def specific_tables(definitions: Collection[Keys]) -> set[str]:
    """The tables that can move no index but one that owns them."""
    return {
        *_UNANNOUNCED,
        *(table for tables in _METHOD_TABLES.values() for table in tables),
        *(path.stem for path in (project_dir() / "seeds").rglob("*_limits.csv")),
        *(table for keys in definitions for table in own_tables(keys)),
        *(fold(keys["deflator"]) for keys in definitions if keys.get("deflator")),
    }


def _table(name: str) -> str:
    return fold(PurePosixPath(name).name.partition(".")[0])


def _rows(content: bytes) -> object:
    """Equal for two CSVs that differ only in the order of rows or columns, or in blank ones."""
    text = content.decode("utf-8-sig", "surrogateescape")
    try:
        return Counter(
            row
            for read in csv.DictReader(io.StringIO(text, newline=""))
            if (row := frozenset((key, str(cell)) for key, cell in read.items() if cell))
        )
    except csv.Error:
        return content


def _cleansing(document: object) -> dict[str, Any]:
    """The sections of `indices.yml` that shape records. Which files they name is input."""
    sections = dict(document) if isinstance(document, dict) else {}
    sources = sections.get("sources") or []
    sections["sources"] = {
        json.dumps(_sorted(rules), default=str)
        for source in (sources if isinstance(sources, list) else [sources])
        if (rules := {key: rule for key, rule in source.items() if key not in _READING_KEYS})
    }
    return {name: sections[name] for name in _RULE_SECTIONS if sections.get(name)}


def _sorted(value: Any) -> Any:
    if isinstance(value, dict):
        return sorted(([str(key), _sorted(item)] for key, item in value.items()), key=str)
    return value
