"""Run a build in a process of its own.

dbt changes the environment, logging and garbage collector of its process, and holds the warehouse
open. Apart from the caller's, it can be run any number of times, and stopped.
"""

import os
import re
import shutil
import subprocess
import sys
import weakref
from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from property_indices.api.inputs import Definitions, Frame, prepare_input
from property_indices.api.results import Results
from property_indices.common.errors import InputError

_ARGUMENTS = ("output", "as-of", "max-unreadable", "memory-limit", "revalue-to")


def build(
    data: Frame | str | os.PathLike[str],
    definitions: Definitions | None = None,
    *,
    output: str | os.PathLike[str] | None = None,
    as_of: date | str | None = None,
    publish: bool = False,
    strict: bool = False,
    reference: Mapping[str, Frame | str | os.PathLike[str]] | None = None,
    restate: Mapping[str, str] | None = None,
    revalue_to: date | str | None = None,
    max_unreadable: float | None = None,
    min_public_records: int | None = None,
    memory_limit: str | None = None,
) -> Results:
    """Build indices, as `propindex build` does. Bad input raises `InputError`.

    `data` is a data frame (pandas, Polars or Arrow), a file, or a folder of files. `definitions`
    is what `indices.yml` holds, or its path; a folder's own is the default. With a data frame or
    a file, `reference` gives the tables of `reference/` by name, such as `holdings`.

    Without `output`, the files are in a temporary folder for as long as the results are in use.
    """
    if publish and output is None:
        raise InputError("A release must be kept. With publish=True, name a folder as `output`.")
    options = {
        "as-of": _day(as_of, "as_of"),
        "revalue-to": _day(revalue_to, "revalue_to"),
        "max-unreadable": max_unreadable,
        "min-public-records": min_public_records,
        "memory-limit": memory_limit,
    }
    arguments = [f"--{name}={value}" for name, value in options.items() if value is not None]
    arguments += [f"--restate={name}={reason}" for name, reason in (restate or {}).items()]
    arguments += ["--publish"] * publish + ["--strict"] * strict
    folder = Path(mkdtemp(prefix="property_indices_") if output is None else output).expanduser()
    try:
        with TemporaryDirectory(prefix="property_indices_") as scratch:
            data_dir, config = prepare_input(data, definitions, reference or {}, Path(scratch))
            arguments += [f"--config={config}"] if config else []
            _run([f"--output={folder}", *arguments, "--", str(data_dir)], scratch, output is None)
        results = Results(folder)
    except BaseException:
        if output is None:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    if output is None:
        weakref.finalize(results, shutil.rmtree, folder, ignore_errors=True)
    return results


def _day(value: Any, name: str) -> date | None:
    if value is None:
        return None
    try:
        return value.date() if isinstance(value, datetime) else date.fromisoformat(str(value))
    except ValueError:
        raise InputError(f"{name}: '{value}' is not a date. Write it as 2024-12-31.") from None


def _run(arguments: list[str], scratch: str, is_temporary: bool) -> None:
    # The caller's search path, which a notebook may have added to.
    paths = os.pathsep.join(os.fspath(path) for path in sys.path if path)
    home = str(Path(__file__).resolve().parents[2])
    done = subprocess.run(
        [sys.executable, "-P", "-m", "property_indices", "build", *arguments],
        env=os.environ | {"PYTHONPATH": paths + os.pathsep + home, "PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode == 0:
        return
    told = re.search(r"^Error: (.*)", done.stderr, re.DOTALL | re.MULTILINE)
    if not told:
        raise RuntimeError(f"The build ended with code {done.returncode}.\n{done.stderr[-2000:]}")
    lines = [
        line.replace(scratch + os.sep, "")
        for line in told[1].strip().splitlines()
        if not (is_temporary and line.startswith("Log: "))
        if not ("propindex init" in line and scratch in line)
    ]
    message = _in_arguments("\n".join(lines))
    raise (RuntimeError if "stopped unexpectedly" in message else InputError)(message)


def _in_arguments(message: str) -> str:
    """Name this function's arguments where a message names the command's options."""
    message = re.sub(r"--restate '(.+?)=REASON'", r'restate={"\1": "the reason"}', message)
    names = "|".join((*_ARGUMENTS, "min-public-records", "restate"))
    message = re.sub(rf"--({names})\b", lambda option: option[1].replace("-", "_"), message)
    return message.replace("--config", "definitions").replace("DATA_DIR", "data")
