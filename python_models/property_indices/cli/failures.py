"""Find the one plain message in a failed dbt run."""

import re
import textwrap
from dataclasses import dataclass
from typing import Any

# DuckDB begins every error with its kind, and Python with its class. dbt keeps only that text.
_KIND = re.compile(r"(?P<indent> *)(?P<kind>[A-Z][A-Za-z]*(?: of| [A-Z][a-z]+)*?) ?Error: ")


@dataclass(frozen=True)
class _Fault:
    """The fields of an error that dbt reports."""

    # DuckDB's `error()`, with which a model or hook stops for a user's mistake, is `Invalid Input`.
    kind: str | None
    text: str
    # The line that has the kind, else the last.
    cause: str
    is_in_python: bool

    @classmethod
    def read(cls, error: str) -> "_Fault":
        is_in_python = "Traceback (most recent call last)" in error
        if not (found := _KIND.search(error)):
            return cls(None, error, error.strip().rpartition("\n")[2], is_in_python)
        # dbt indents every line of the message as deeply as the first.
        text = error[found.end() :].replace(f"\n{found['indent']}", "\n").strip()
        return cls(found["kind"], text, error[found.start() :].partition("\n")[0], is_in_python)


def describe_failure(result: Any, gate_messages: list[str]) -> str:
    """The first model's or hook's error, else what the gates found. `result` is dbt's."""
    errors = [str(result.exception)] if result.exception else []
    errors += [str(node.message) for node in result.result or [] if node.status == "error"]
    if gate_messages:
        return "\n".join(gate_messages)
    return _plain(_Fault.read(errors[0] if errors else "a gate failed"))


def _plain(fault: _Fault) -> str:
    if fault.kind == "Out of Memory":
        return "The build ran out of memory. Allow it more, as in --memory-limit 2GB."
    if fault.kind == "Invalid Input" and not fault.is_in_python:
        return fault.text
    return f"The build stopped unexpectedly: {textwrap.shorten(fault.cause, 400)}"
