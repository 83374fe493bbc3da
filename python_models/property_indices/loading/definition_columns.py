"""The one route from a definition to SQL: a typed column for each key and ability of its class.

A misspelt key in a model is then an error of the database, never a null.
"""

from dataclasses import asdict, dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, ClassVar, Literal, Union, get_args, get_origin, get_type_hints

from property_indices.common.periods import MONTHS
from property_indices.definitions.common import Definition
from property_indices.definitions.registry import methods

_SQL_TYPES = {bool: "boolean", int: "bigint", float: "double", str: "varchar"}
# Only the table of indices has these, so that no variant can be named in what is published.
_NAMES = ("id", "name")


@dataclass(frozen=True)
class _Derived:
    """What SQL needs that follows from the keys."""

    period_months: int
    base_period_no: int | None
    base_year: int | None
    start_period_no: int | None
    earliest_period_no: int | None
    trim_columns: list[str] | None
    trim_low: float | None
    trim_high: float | None
    is_trimmed_by_period: bool
    bulk_same: list[str] | None
    bulk_min_rows: int | None
    priced_per: str | None
    is_aggregated: bool
    has_avm: bool
    unit: str | None
    has_zones: bool
    grid_km: float | None
    jump_limit: float
    definition: str


@cache
def definition_columns() -> dict[str, str]:
    """The SQL type of each column. Nested keys, such as `where` and `by`, have their own tables."""
    columns: dict[str, str] = {}
    for model in methods().values():
        hints = get_type_hints(model)
        for name in (*model.model_fields, *sorted(model.__class_vars__)):
            kind = None if name in _NAMES else _sql_type(hints[name])
            if kind and columns.setdefault(name, kind) != kind:
                raise TypeError(f"Two methods give the key '{name}' different types. Rename one.")
    # Periods are integers of 32 bits, as they are in every model.
    derived = {name: str(_sql_type(hint)) for name, hint in get_type_hints(_Derived).items()}
    return columns | {name: kind.replace("bigint", "integer") for name, kind in derived.items()}


def definition_row(definition: Definition) -> dict[str, Any]:
    """The values of those columns. One of another method's is null."""
    start, trim = definition.start_period, getattr(definition, "trim", None)
    bulk = getattr(definition, "bulk", None)
    derived = _Derived(
        period_months=MONTHS[definition.frequency],
        base_period_no=definition.base_period,
        base_year=definition.base_year,
        start_period_no=start,
        earliest_period_no=None if start is None else start - definition.reach,
        trim_columns=list(dict.fromkeys(trim.columns)) if trim else None,
        trim_low=trim.percentiles[0] if trim else None,
        trim_high=trim.percentiles[1] if trim else None,
        is_trimmed_by_period=bool(trim and "period" in trim.within),
        bulk_same=bulk.same if bulk else None,
        bulk_min_rows=bulk.min_rows if bulk else None,
        priced_per=getattr(definition, "priced_per", None),
        is_aggregated=bool(definition.strata_columns),
        has_avm=bool(definition.avm),
        unit=None if definition.strata_columns else definition.unit,
        has_zones=bool(definition.zones),
        grid_km=definition.zones.grid_km if definition.zones else None,
        jump_limit=definition.large_jump or (0.3 if definition.frequency == "annual" else 0.2),
        definition=definition.model_dump_json(),
    )
    row = {}
    for name, kind in definition_columns().items():
        value = getattr(definition, name, None)
        row[name] = str(value) if kind == "varchar" and value is not None else value
    return row | asdict(derived)


def _sql_type(hint: Any) -> str | None:
    """None for what no column can hold. A key that takes a number or a word is text."""
    origin, parts = get_origin(hint), get_args(hint)
    if origin in (Annotated, ClassVar):
        return _sql_type(parts[0])
    if origin is list:
        item = _sql_type(parts[0])
        return f"{item}[]" if item in _SQL_TYPES.values() else None
    if origin in (Union, UnionType, Literal):
        options = map(type, parts) if origin is Literal else parts
        kinds = {_sql_type(option) for option in options if option is not NoneType}
        return kinds.pop() if len(kinds) == 1 else None if None in kinds else "varchar"
    return _SQL_TYPES.get(hint)
