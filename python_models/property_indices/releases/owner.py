"""An output folder belongs to the dbt target that first wrote it."""

from pathlib import Path

from property_indices.common.errors import InputError

_NOTE = ".target"


def require_owner(output_dir: Path, target: str) -> None:
    note = output_dir / _NOTE
    owner = note.read_text("utf-8", "replace").strip() if note.is_file() else ""
    if owner and owner != target:
        raise InputError(
            f"{output_dir} belongs to the dbt target '{owner}', and this build's target is "
            f"'{target}'. Nothing was published. Set the var output_dir (--output) to a folder of "
            f"this target's own. Or, to take the folder over with its releases, delete {note}."
        )


def own(output_dir: Path, target: str) -> None:
    """Take a folder that is nobody's yet. The caller holds its lock."""
    note = output_dir / _NOTE
    if not (note.is_file() and note.read_bytes().strip()):
        note.write_text(f"{target}\n", "utf-8")
