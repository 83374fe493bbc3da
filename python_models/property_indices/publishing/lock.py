"""One build at a time in an `output_dir`. The system frees the lock of a killed process."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from property_indices.common.errors import InputError

_held: dict[Path, int] = {}


def acquire(output_dir: Path) -> bool:
    """Lock a folder until `release` or the end of the process. False if it is ours already."""
    folder = output_dir.resolve()
    if folder in _held:
        return False
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
    if not _try_lock(descriptor):
        os.close(descriptor)
        raise InputError(
            f"{output_dir}: another build is running in this folder, so this one stopped and "
            "changed nothing. Wait for it to end, or set the var output_dir to another folder."
        )
    _held[folder] = descriptor
    return True


def release(output_dir: Path) -> None:
    if (descriptor := _held.pop(output_dir.resolve(), None)) is not None:
        os.close(descriptor)


@contextmanager
def locked(output_dir: Path) -> Iterator[None]:
    is_taken_here = acquire(output_dir)
    try:
        _require_same_folder(output_dir)
        yield
    finally:
        if is_taken_here:
            release(output_dir)


def _require_same_folder(output_dir: Path) -> None:
    """dbt makes a deleted folder anew for its logs, with neither our lock nor the warehouse."""
    folder = output_dir.resolve()
    path = folder / ".lock"
    if not (path.exists() and os.path.samestat(path.stat(), os.fstat(_held[folder]))):
        raise removed_error(output_dir)


def removed_error(path: Path) -> InputError:
    return InputError(
        f"{path} was removed or replaced while the build ran, so nothing was published. Put back "
        "any releases that went with it, and build again."
    )


def _try_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True
