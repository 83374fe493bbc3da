"""Giving DuckDB a file to read. It takes any path for a pattern."""

import glob
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

import duckdb

from property_indices.common.text import sql_text


def as_pattern(path: Path) -> str:
    """The glob that matches a path. DuckDB takes only UTF-8, and a backslash for a slash."""
    if "\\" in path.as_posix() or not str(path).isprintable():
        link = Path(mkdtemp(dir=_links().name), "link")
        link.symlink_to(path.absolute())
        path = link
    return glob.escape(str(path))


@cache
def _links() -> TemporaryDirectory[str]:
    """It lasts as long as the process."""
    return TemporaryDirectory(prefix="property_indices_")


def own_database() -> duckdb.DuckDBPyConnection:
    """For work on rows while the warehouse is taking them in. One thread keeps their order."""
    config = {"threads": "1", "enable_external_file_cache": "false"}
    return duckdb.connect(config={**config, "autoinstall_known_extensions": "false"})


def parquet_scan(path: Path, *, is_folder: bool = False) -> str:
    files = as_pattern(path) + ("/*.parquet" if is_folder else "")
    return f"read_parquet({sql_text(files)}, hive_partitioning = false)"
