"""Claim `output_dir` for a build, before dbt opens the warehouse in it."""

import hashlib
import re
from pathlib import Path

import duckdb

from property_indices.common.errors import InputError
from property_indices.publishing import lock
from property_indices.publishing.current import recover_current
from property_indices.publishing.disk import remove

WAREHOUSE = "indices.duckdb"
# Below the output folder. If it is newer than `current/`, the warehouse is a failed build's.
STARTED = Path(".dbt", "started")

_HELD = re.compile(r"conflicting lock|set lock|another process|already open", re.IGNORECASE)
_MISREAD = re.compile(r"[?\\]")
_DAMAGED = re.compile(r"not a valid DuckDB|enough bytes|corrupt|replaying WAL", re.IGNORECASE)


def claim(output_dir: Path) -> Path:
    """Lock the folder, mend what a killed build left in it, and return the warehouse's path."""
    path = output_dir.resolve() / WAREHOUSE
    try:
        if lock.acquire(output_dir):
            recover_current(output_dir)
            _link_if_unusable(path)
            _try_opening(path.resolve(), output_dir)
    except OSError as error:
        lock.release(output_dir)
        raise InputError(
            f"{output_dir}: the folder can't be made or written to ({error.strerror}). Check its "
            "path, and that the disk has space."
        ) from None
    except InputError:
        lock.release(output_dir)
        raise
    return path.resolve()


def _link_if_unusable(path: Path) -> None:
    """Keep the warehouse in the nearest folder above whose path DuckDB can write to, and link it.

    DuckDB takes a `?` for the start of a URL's query, and a backslash for a slash. Windows allows
    neither in a name.
    """
    usable = next(one for one in path.parents if not _MISREAD.search("".join(one.parts[1:])))
    if usable == path.parent:
        return
    folder = usable / f".indices-{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    if path.resolve() != folder / WAREHOUSE:
        remove(path)
        remove(folder)
        path.symlink_to(folder / WAREHOUSE)
    folder.mkdir(exist_ok=True)


def _try_opening(path: Path, output_dir: Path) -> None:
    if not path.exists():
        return
    try:
        duckdb.connect(path).close()
    except duckdb.Error as error:
        if _HELD.search(str(error)):
            raise InputError(
                f"{output_dir / WAREHOUSE} is open in another program, such as a BI tool, which "
                "blocks the build. Close it there, and point that program at the Parquet or CSV "
                f"files in {output_dir / 'current'}/ instead."
            ) from None
        if not _DAMAGED.search(str(error)):
            raise InputError(f"{output_dir / WAREHOUSE} can't be opened. {error}") from None
        # A kill or a full disk can leave half a file, and nothing in the warehouse must last.
        path.replace(path.with_name(f"{WAREHOUSE}.damaged"))
        path.with_name(f"{WAREHOUSE}.wal").unlink(missing_ok=True)
