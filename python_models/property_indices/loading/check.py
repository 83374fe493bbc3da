"""Hold the definitions against the files' headers and first rows: the loader, without dbt."""

from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from property_indices.definitions.databases import PublishTo
from property_indices.loading.context import Load
from property_indices.loading.record_query import ESSENTIAL
from property_indices.loading.run import load_tables
from property_indices.reading.first_rows import first_rows_only

_FAULT = ", ".join(["row_problem", *(f"'{name} is ' || bad_{name}" for name in ESSENTIAL)])
_UNREADABLE = f"""
    select file_key, count(*) as row_count, count(fault) as fault_count,
        min(line) filter (fault is not null) as line,
        arg_min(left(fault, 200), line) filter (fault is not null) as fault
    from (
        select file_key, line,
            case when record_status is distinct from 'deleted' then coalesce({_FAULT}) end as fault
        from {{records}}
    )
    group by file_key
    order by file_key
"""


@dataclass(frozen=True)
class CheckedFile:
    name: str
    kind: str
    layout: str
    rows: int
    is_whole: bool
    # A sentence, if over `max_unreadable` of those rows are unreadable.
    fault: str | None


@dataclass(frozen=True)
class Checked:
    files: list[CheckedFile]
    # The ids of the indices that were asked for.
    indices: list[str]
    notices: list[str]
    publish_to: PublishTo | None


def check_input(given: str) -> Checked:
    """`given` is the vars, as JSON. Raises the `InputError` that a build would stop on."""
    with (
        TemporaryDirectory(prefix="property_indices_") as spill,
        duckdb.connect(
            config={"temp_directory": spill, "autoinstall_known_extensions": False}
        ) as db,
        first_rows_only() as cut_short,
    ):
        load = load_tables(db, "main", given, check_in=Path(spill))
        faults = _faults(load, cut_short)
    return Checked(
        [
            CheckedFile(
                name=file["file"],
                kind=file["kind"],
                layout=file["layout"],
                rows=file["rows"],
                is_whole=file["file"] not in cut_short,
                fault=faults.get(file["file_key"]),
            )
            for file in load.files
        ],
        [entry.definition.id for entry in load.catalogue.entries if entry.is_requested],
        # What a notice says of a file's rows may not hold of the rest.
        [
            text
            for text in load.notices
            if not text.startswith(tuple(f"{name}:" for name in cut_short))
        ],
        load.catalogue.publish_to,
    )


def _faults(load: Load, cut_short: set[str]) -> dict[int, str]:
    names = {file["file_key"]: file["file"] for file in load.files}
    limit = load.settings.max_unreadable
    faults = {}
    for row in load.rows(_UNREADABLE.format(records=load.table("records"))):
        if row["fault_count"] / row["row_count"] > limit:
            name = names[row["file_key"]]
            faults[row["file_key"]] = (
                f"{name}: {row['fault_count']} of {'the first ' if name in cut_short else ''}"
                f"{row['row_count']} rows are unreadable, which is over max_unreadable ({limit}). "
                f"Line {row['line']}: {row['fault']}. Check the columns that `sources:` maps, mend "
                "the rows, or set date_format or decimal there."
            )
    return faults
