"""Find the one plain message in a failed dbt run."""

import re
import textwrap
from pathlib import Path
from typing import Any

_RAISED = "Invalid Input Error: "
_OPTIONS = {
    "data_dir": "DATA_DIR",
    "output_dir": "--output",
    "config": "--config",
    "as_of": "--as-of",
    "restate": "--restate",
    "max_unreadable": "--max-unreadable",
    "memory_limit": "--memory-limit",
}


def describe_failure(result: Any, gate_messages: list[str], output: Path) -> str:
    """The first model's or hook's error, else what the gates found. `result` is dbt's."""
    errors = [str(result.exception)] if result.exception else []
    errors += [str(node.message) for node in result.result or [] if node.status == "error"]
    if gate_messages:
        message = "\n".join(gate_messages)
    else:
        message = _plain(errors[0] if errors else "a gate failed", output)
    return re.sub(rf"the var `?({'|'.join(_OPTIONS)})\b`?", lambda var: _OPTIONS[var[1]], message)


def _plain(error: str, output: Path) -> str:
    warehouse = output / "indices.duckdb"
    if "Could not set lock" in error or "used by another process" in error:
        return (
            f"{warehouse} is open in another program or build. Close it and try again. "
            f"BI tools should read {output / 'current'}, which blocks nothing."
        )
    if "not a valid DuckDB database" in error or "Corrupt database" in error:
        return (
            f"{warehouse} is damaged. Delete it and build again: it holds nothing that must last."
        )
    if "No space left on device" in error:
        return f"The disk is full. Free some space for {output} and the temporary folder."
    if "Out of Memory" in error:
        return "The build ran out of memory. Allow it more, as in --memory-limit 2GB."
    if _RAISED in error and "Traceback" not in error:
        # dbt indents every line of the message as deeply as the first.
        before, _, message = error.partition(_RAISED)
        indent = before.rpartition("\n")[2]
        return message.replace(f"\n{indent}", "\n").strip()
    lines = [line.strip() for line in error.splitlines() if line.strip()]
    cause = next((line for line in lines[1:] if re.search(r"\w(Error| Error):", line)), lines[-1])
    return f"The build stopped unexpectedly: {textwrap.shorten(cause, 400)}"
