"""The sources that are in a database. Each is read once, into a file that stands for it."""

import re
import shutil
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from property_indices.common.errors import InputError
from property_indices.definitions.catalogue import Catalogue
from property_indices.definitions.document import Source
from property_indices.reading.database_rows import fetch_rows

# Below the output folder, from the load until the results are written; and in a release.
FETCHED, KEPT = ".databases", "databases"


@dataclass(frozen=True)
class DatabaseTable:
    # As every table and message gives it: `SALES_DB.registry.sales`, or `SALES_DB.query_1`.
    name: str
    source: Source
    folder: Path

    @property
    def path(self) -> Path:
        return self.folder / f"{self.name}.parquet"


def database_tables(catalogue: Catalogue, folder: Path) -> list[DatabaseTable]:
    tables: dict[str, DatabaseTable] = {}
    queries = Counter[str | None]()
    for source in (source for source in catalogue.sources if source.connection):
        queries[source.connection] += bool(source.query)
        own = source.table or f"query_{queries[source.connection]}"
        name = f"{source.connection}." + re.sub(r"[^\w.]", "_", re.sub('["`]', "", own))
        if name.lower() in tables:
            raise InputError(
                f"{catalogue.file}: two entries under sources name {name}. Keep one, or give "
                "each a `query` for its own rows."
            )
        tables[name.lower()] = DatabaseTable(name, source, folder)
    return list(tables.values())


def fetch_tables(tables: list[DatabaseTable], folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    for table in tables:
        folder.mkdir(parents=True, exist_ok=True)
        source = table.source
        query = source.query or f"select * from {source.table}"
        fetch_rows(str(source.connection), source.driver, query, table.name, table.path)
