"""One build at a time in an `output_dir`. The system frees the lock of a killed process."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from property_indices.common.errors import InputError

# Each lock, and its file as it was when the lock was taken.
_held: dict[Path, tuple[BaseFileLock, os.stat_result]] = {}


def acquire(output_dir: Path) -> bool:
    """Lock a folder until `release` or the end of the process. False if it is ours already."""
    folder = output_dir.resolve()
    if folder in _held:
        return False
    folder.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder / ".lock", blocking=False, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{output_dir}: another build is running in this folder, so this one stopped and "
            "changed nothing. Wait for it to end, or build into another folder."
        ) from None
    _held[folder] = lock, (folder / ".lock").stat()
    return True


def release(output_dir: Path) -> None:
    if held := _held.pop(output_dir.resolve(), None):
        held[0].release()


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
    if not (path.exists() and os.path.samestat(path.stat(), _held[folder][1])):
        raise removed_error(output_dir)


def removed_error(path: Path) -> InputError:
    return InputError(
        f"{path} was removed or replaced while the build ran, so nothing was published. Put back "
        "any releases that went with it, and build again."
    )
