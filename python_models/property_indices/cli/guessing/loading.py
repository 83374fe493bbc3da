"""Read a file as its guessed `sources:` entry says, and find what only the user can settle."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from property_indices.common.errors import InputError
from property_indices.common.text import sql_name
from property_indices.loading.context import Load
from property_indices.loading.enrichment import Enrichment
from property_indices.loading.recognition import Opened
from property_indices.loading.records import select
from property_indices.loading.selection import Selection

_CHOICES = {
    "date_format": ("%d/%m/%Y", "%m/%d/%Y"),
    "decimal": (".", ","),
    "time_zone": ("UTC", "REGION/CITY"),
}


@dataclass(frozen=True)
class Doubt:
    """A file that reads in two ways. `message` is the reader's, and names the key."""

    key: str
    choices: tuple[str, ...]
    message: str


def copy_rows(
    load: Load, target: str, opened: Opened, columns: Callable[[Selection], Mapping[str, str]]
) -> list[Doubt]:
    """Create the table `target` from the SQL that `columns` gives for each of its own.

    After a doubt the file is read one way regardless: the rows only serve to size the index.
    """
    doubts: list[Doubt] = []
    while True:
        enrichment = Enrichment(load)
        selection = select(opened, enrichment)
        listed = ", ".join(f"{sql} as {sql_name(name)}" for name, sql in columns(selection).items())
        enrichment.write_tables()
        try:
            with selection.read(load.connection, opened.table) as reading:
                load.connection.execute(
                    f"create or replace table {target} as select {listed} from ({reading.sql})"
                )
            return doubts
        except InputError as error:
            source = opened.file.source
            key = next((key for key in _CHOICES if f"`{key}" in str(error)), None)
            if key is None or getattr(source, key):
                raise
            offered = re.findall(r'"([-/%a-zA-Z.,]+)"', str(error).partition(f"`{key}")[2])
            doubts.append(Doubt(key, tuple(offered) or _CHOICES[key], str(error)))
            source = source.model_copy(
                update={key: "UTC" if key == "time_zone" else doubts[-1].choices[0]}
            )
            opened = replace(opened, file=replace(opened.file, source=source))
