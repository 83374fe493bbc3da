"""The ways in which records are grouped, and their names."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.engine.arrays import Integers, combined
from property_indices.engine.review.records import Records, Tables, coded, looked_up
from property_indices.engine.tables import tuples

_PLACES = ("community", "city", "region")


@dataclass(frozen=True)
class Column:
    """A text column: each record's place among `names`, or -1 for a blank."""

    codes: Integers
    names: list[str]


@dataclass(frozen=True)
class Grouping:
    kind: str
    # The column that it groups by.
    field: str
    # Each record's group, or -1 for none.
    codes: Integers
    # The name of a record's group.
    label: Callable[[int], str]


def read_columns(tables: Tables, records: Records) -> dict[str, Column]:
    """The records' places, sources and files, and the text columns that the index uses."""
    profiles = tables.query(
        f"""
        select profile_key, building, source, category, {", ".join(_PLACES)}
        from {{int_profiles_cleansed}} where profile_key in (select profile_key from wanted)
        """,
        wanted=pa.table({"profile_key": np.unique(records["profile_key"])}),
    )
    found = {name: (profiles, "profile_key", name) for name in profiles.column_names[1:]}
    cells = tables.of("int_cell_values", "cell_key, field, value")
    for field in sorted(cells["field"].unique().to_pylist()):
        found[field] = cells.filter(pc.field("field") == field), "cell_key", "value"
    found["file"] = (
        tables.query("select file_key, file from {stg_input__files}"),
        "file_key",
        "file",
    )
    columns = {}
    for field, (table, key, name) in found.items():
        codes, names = coded(table[name].combine_chunks())
        if names:
            own = looked_up(records[key], table.append_column("code", [codes]), key, "code")
            columns[field] = Column(own.fill_null(-1).to_numpy(), names)
    return columns


def groupings(records: Records, columns: dict[str, Column], places: list[str]) -> list[Grouping]:
    """From narrow to wide. A place is taken within the wider ones, as under `places`."""

    def deal(row: int) -> str:
        price = f"{records['price'][row]:,.2f}".removesuffix(".00")
        return f"{price} on {records['date'][row]}"

    def nested(kind: str, *fields: str) -> Grouping:
        own = [columns[field] for field in fields if field in columns]

        def label(row: int) -> str:
            names = (one.names[one.codes[row]] for one in own if one.codes[row] >= 0)
            text = ", ".join(dict.fromkeys(names))
            # A bare number says nothing without its column's name.
            return f"{fields[0]} {text}" if kind == "place" and text.isdecimal() else text

        codes = np.where(own[0].codes < 0, -1, combined(*(one.codes for one in own)))
        return Grouping(kind, fields[0], codes, label)

    ladders = {
        ladder[at]: ("place", *ladder[at:])
        for ladder in (places, _PLACES)
        for at in range(len(ladder))
    }
    ladders.pop("building", None)
    named = [("building", "building", *_PLACES), *ladders.values()]
    named += [("source", "source"), ("file", "file")]
    return [
        Grouping("record", "", np.arange(len(records["price"])), deal),
        Grouping("date_and_price", "", combined(records["date"], records["price"]), deal),
        *(nested(*one) for one in named if one[1] in columns),
    ]


def record_names(tables: Tables, keys: list[int]) -> dict[int, str]:
    """What `propindex explain --record` takes: the id, or else the file and line."""
    found = tables.query(f"""
        select records.record_key, coalesce(records.record_id, files.file || ':' || line) as name
        from {{loaded_records}} as records
        inner join {{stg_input__files}} as files on records.file_key = files.file_key
        where records.record_key in ({", ".join(map(str, keys))})
    """)
    return dict(tuples(found, "record_key", "name"))
