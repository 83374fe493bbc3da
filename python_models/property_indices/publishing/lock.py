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
        yield
    finally:
        if is_taken_here:
            release(output_dir)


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
