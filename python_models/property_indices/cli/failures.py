"""Find the one plain message in a failed dbt run."""

import re
import textwrap
from typing import Any

_RAISED = "Invalid Input Error: "
_OPTIONS = {
    "data_dir": "DATA_DIR",
    "output_dir": "--output",
    "config": "--config",
    "as_of": "--as-of",
    "restate": "--restate",
    "forget_releases": "--forget-release",
    "max_unreadable": "--max-unreadable",
    "memory_limit": "--memory-limit",
    "spark": "--spark",
    "spark_dir": "--spark-dir",
    "records_table": "--records-table",
    "revalue_to": "--revalue-to",
    "min_public_records": "--min-public-records",
}


def describe_failure(result: Any, gate_messages: list[str]) -> str:
    """The first model's or hook's error, else what the gates found. `result` is dbt's."""
    errors = [str(result.exception)] if result.exception else []
    errors += [str(node.message) for node in result.result or [] if node.status == "error"]
    if gate_messages:
        message = "\n".join(gate_messages)
    else:
        message = _plain(errors[0] if errors else "a gate failed")
    return in_options(message)


def in_options(message: str) -> str:
    """Name the command's options where a message names dbt's vars."""
    message = re.sub(r"the var restate: \{(.+?): the reason\}", r"--restate '\1=REASON'", message)
    message = re.sub(
        r"the var forget_releases: \[(.+?)\]",
        lambda days: " ".join(f"--forget-release {day}" for day in days[1].split(", ")),
        message,
    )
    names = "|".join(_OPTIONS)
    return re.sub(rf"(?:[Tt]he var|--vars:) ({names})\b", lambda var: _OPTIONS[var[1]], message)


def _plain(error: str) -> str:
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
