"""The user's cache folder. It holds only what follows from the project, never from any input.

An entry is named for the content that it follows from, and written whole or not at all, so builds
may share the folder, and anyone may delete it at any time.
"""

import hashlib
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

_MOST_KEPT = 8
_READERS = ("duckdb", "pyarrow", "python-calamine")


@cache
def library_digest() -> bytes:
    """It changes with any line of the library, or a version of what the library reads with."""
    digest = hashlib.sha256(repr([sys.version, *map(version, _READERS)]).encode())
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


def cache_folder(kind: str, contents: Iterable[bytes]) -> Path:
    """The folder for some contents. Only the few of a kind that were used last are kept."""
    digest = hashlib.sha256(repr([version(one) for one in ("dbt-core", "dbt-duckdb")]).encode())
    for content in contents:
        digest.update(hashlib.sha256(content).digest())
    root = user_cache_path("property_indices")
    folder = root / f"{kind}-{digest.hexdigest()[:32]}"
    with suppress(OSError):
        root.mkdir(parents=True, exist_ok=True, mode=0o700)
        folder.mkdir(exist_ok=True)
        folder.touch()
        newest_first = sorted(root.glob(f"{kind}-*"), key=lambda one: -one.stat().st_mtime)
        for old in newest_first[_MOST_KEPT:]:
            shutil.rmtree(old)
    return folder


@contextmanager
def saving(path: Path) -> Iterator[Path]:
    """A draft to write. A cache that can't be written is only a slower next build."""
    with suppress(OSError):
        yield (draft := path.with_name(f"{path.name}.{os.getpid()}"))
        draft.replace(path)
