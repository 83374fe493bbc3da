"""Resolve a user's `indices.yml` and the shipped families into the indices of one build."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from property_indices.common.errors import InputError, suggest
from property_indices.common.periods import MONTHS, parse_period, period_label
from property_indices.common.resources import project_dir
from property_indices.definitions.common import Definition
from property_indices.definitions.databases import PublishTo
from property_indices.definitions.document import Document, Join, Publisher, Source
from property_indices.definitions.mistakes import validate
from property_indices.definitions.parts import Variable
from property_indices.definitions.registry import methods
from property_indices.definitions.settings import Settings, parse_settings
from property_indices.reading.documents import parse_yaml, read_yaml
from property_indices.reading.fingerprints import sha256, unchanged

_VAR = "The var definitions"


@dataclass(frozen=True)
class Entry:
    """An index of this build."""

    definition: Definition
    family: str | None
    # False for a shipped index that is built only if its family has input.
    is_requested: bool
    # The keys that the user wrote. Only these can hold a mistake of theirs.
    written_keys: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Catalogue:
    file: str
    sources: list[Source]
    entries: list[Entry]
    is_synthetic: bool
    joins: list[Join] = field(default_factory=list)
    derive: dict[str, str] = field(default_factory=dict)
    # Of the file, or the var, as it was read.
    sha256: str | None = None
    min_public_records: int | None = None
    publish_to: PublishTo | None = None
    publisher: Publisher | None = None
    labels: dict[str, dict[Any, str]] = field(default_factory=dict)
    # As it was written.
    document: object = None


def read_catalogue(settings: Settings) -> Catalogue:
    """Read and validate the definitions. With none, the shipped families are the candidates."""
    if path := settings.config_file:
        with unchanged(path, str(path)):
            return replace(resolve(read_yaml(path, str(path)), str(path)), sha256=sha256(path))
    if text := settings.definitions:
        catalogue = resolve(parse_yaml(text, _VAR), _VAR)
        return replace(catalogue, sha256=hashlib.sha256(text.encode()).hexdigest())
    return resolve(None, "indices.yml")


def methods_in_use(variables: Mapping[str, Any]) -> list[str]:
    """The var `methods` that enables all that a build with these vars needs, and no more."""
    catalogue = read_catalogue(parse_settings(json.dumps(variables, default=str)))
    return sorted({entry.definition.method for entry in catalogue.entries})


def require_enabled(catalogue: Catalogue, enabled: list[str]) -> None:
    """`enabled` is the var `methods`. Without that, dbt enables all that the definitions need."""
    for entry in catalogue.entries if enabled else ():
        if (method := entry.definition.method) not in enabled:
            raise InputError(
                f"{catalogue.file}: index '{entry.definition.id}' has the method {method}, which "
                f"the var methods leaves out. Add {method} to that var, or remove the var."
            )


def resolve(content: object, file: str) -> Catalogue:
    document = validate(Document, {} if content is None else content, file)
    families = shipped_families()
    for family in document.include:
        if family not in families:
            raise InputError(
                f"{file}: include: no family is named '{family}'. {suggest(family, families)}"
            )
    entries: dict[str, Entry] = {}
    for position, keys in enumerate(document.indices, start=1):
        entry = _entry(keys, f"{file}: index {keys.get('id', position)!r}")
        if entries.setdefault(entry.definition.id, entry) is not entry:
            raise InputError(f"{file}: two indices have the id '{keys['id']}'. Rename one.")
    is_requested = bool(document.indices or document.include)
    for family in document.include if is_requested else families:
        for keys in families[family]:
            definition = parse_definition(keys, f"definitions/{family}.yml")
            entries.setdefault(definition.id, Entry(definition, family, is_requested))
    return Catalogue(
        file,
        document.sources,
        list(entries.values()),
        document.synthetic,
        document.joins,
        document.derive,
        min_public_records=document.min_public_records,
        publish_to=document.publish_to,
        publisher=document.publisher,
        labels=document.labels,
        document=content,
    )


@cache
def shipped_families() -> dict[str, list[dict[str, Any]]]:
    """The keys of each shipped index, by family."""
    return {
        path.stem: validate(Document, read_yaml(path, path.name), path.name).indices
        for path in sorted((project_dir() / "definitions").glob("*.yml"))
    }


def parse_definition(keys: Mapping[str, Any], place: str) -> Definition:
    method = keys.get("method")
    if method is None:
        every_key = {key for model in methods().values() for key in model.model_fields}
        for key in map(str, keys):
            if key not in every_key:
                raise InputError(f"{place}: unknown key '{key}'. {suggest(key, every_key)}")
        shipped = [index["id"] for family in shipped_families().values() for index in family]
        raise InputError(
            f"{place}: the key 'method' is missing. Add one of {', '.join(methods())}, or give "
            f"the id of a shipped index. {suggest(str(keys.get('id', '')), shipped)}"
        )
    if str(method) not in methods():
        raise InputError(f"{place}: unknown method '{method}'. {suggest(str(method), methods())}")
    model = methods()[method]
    for key in keys:
        owners = [name for name, other in methods().items() if key in other.model_fields]
        if owners and method not in owners:
            raise InputError(
                f"{place}: the key '{key}' is for {', '.join(owners)}, not for the method "
                f"{method}. Remove it."
            )
    return validate(model, keys, place)


def _entry(keys: dict[str, Any], place: str) -> Entry:
    for family, indices in shipped_families().items():
        for shipped in indices:
            if shipped["id"] == keys.get("id"):
                merged = _inherited(shipped, keys) | keys
                return Entry(parse_definition(merged, place), family, True, frozenset(keys))
    return Entry(parse_definition(keys, place), None, True, frozenset(keys))


def _inherited(shipped: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A shipped index's keys, fitted to the method, frequency and variables that the user gave."""
    merged = shipped | changes
    model = methods().get(str(merged["method"]))
    kept = {key: value for key, value in shipped.items() if not model or key in model.model_fields}
    frequency = next((one for one in MONTHS if one == merged.get("frequency", "quarterly")), None)
    # A window counts periods of the shipped frequency, and means something else to a regression.
    if frequency != shipped["frequency"] or merged["method"] == "hedonic" != shipped["method"]:
        kept.pop("window", None)
    for key in ("base", "start"):
        parsed = parse_period(str(kept.get(key)))
        if parsed and frequency:
            period = parsed[1] * MONTHS[parsed[0]] // MONTHS[frequency]
            kept[key] = period_label(period, frequency)
    if "optional" in kept:
        listed = _columns(merged.get("numeric")) | _columns(merged.get("categorical"))
        kept["optional"] = [term for term in kept["optional"] if _columns(term) <= listed]
    return kept


def _columns(terms: object) -> set[str]:
    listed = terms if isinstance(terms, list) else [terms]
    return {Variable.parse(str(term)).column for term in listed}
