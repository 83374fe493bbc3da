"""Keep dbt's parse of the project between builds, in the user's cache folder.

dbt parses from cold whenever a var changes, but no var that the command sets shapes the parse.
A saved parse holds the project's own files, and nothing of any input.
"""

import os
import shutil
from pathlib import Path
from typing import Any

from property_indices.common.cache import cache_folder, saving
from property_indices.common.resources import project_dir

_PARSED = ("dbt_project.yml", "profiles.yml", "models", "macros", "seeds", "tests/gates")


def parse_path() -> Path:
    root = project_dir()
    paths = [path for name in _PARSED for path in sorted((root / name).rglob("*")) or [root / name]]
    contents = (os.fsencode(path) + b"\0" + path.read_bytes() for path in paths if path.is_file())
    return cache_folder("parse", contents) / "manifest.msgpack"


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
    with saving(path) as draft:
        shutil.copyfile(written, draft)
