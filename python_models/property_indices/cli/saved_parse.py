"""Keep dbt's parse of the project between builds, in the user's cache folder.

dbt parses from cold whenever a var changes, but no var that the command sets shapes the parse.
A saved parse holds the project's own files, and nothing of any input.
"""

import hashlib
import os
import shutil
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from property_indices.common.resources import project_dir

_PARSED = ("dbt_project.yml", "profiles.yml", "models", "macros", "seeds", "tests/gates")
_MOST_KEPT = 8


def parse_path() -> Path:
    """Named for everything that the parse depends on."""
    root = project_dir()
    digest = hashlib.sha256(os.fsencode(root))
    digest.update(repr([version(name) for name in ("dbt-core", "dbt-duckdb")]).encode())
    for name in _PARSED:
        for path in sorted((root / name).rglob("*")) or [root / name]:
            if path.is_file():
                digest.update(os.fsencode(path) + b"\0" + path.read_bytes() + b"\0")
    return user_cache_path("property_indices") / f"parse-{digest.hexdigest()[:32]}.msgpack"


def load_parse(path: Path) -> Any:
    """dbt's manifest, or None if there is none that can be read."""
    from dbt.contracts.graph.manifest import Manifest
    from dbt.parser.manifest import extended_mashumuro_decoder

    try:
        manifest: Any = Manifest.from_msgpack(path.read_bytes(), decoder=extended_mashumuro_decoder)
    except Exception:
        return None
    manifest.build_flat_graph()
    return manifest


def save_parse(written: Path, path: Path) -> None:
    """A cache that can't be written is only a slower next build."""
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        shutil.copyfile(written, draft := path.with_suffix(f".{os.getpid()}"))
        draft.replace(path)
        newest_first = sorted(path.parent.glob("parse-*"), key=lambda one: -one.stat().st_mtime)
        for old in newest_first[_MOST_KEPT:]:
            old.unlink()
