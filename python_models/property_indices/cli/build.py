"""`propindex build`: run dbt quietly, and say only what the user needs."""

from pathlib import Path
from typing import Any

import click

from property_indices.cli.check import check_before_building
from property_indices.cli.dbt_run import invoke_build
from property_indices.cli.failures import describe_failure
from property_indices.cli.progress import Listener
from property_indices.cli.terminal import say
from property_indices.common.errors import InputError
from property_indices.common.memory import megabytes
from property_indices.definitions.catalogue import methods_in_use
from property_indices.publishing.warehouse import STARTED, claim


def run_build(data_dir: Path, output: Path | None, variables: dict[str, Any]) -> None:
    output = _output_folder(data_dir, output)
    if variables["memory_limit"] is not None:
        megabytes(variables["memory_limit"], "--memory-limit")
    given = {name: value for name, value in variables.items() if value not in (None, {}, ())}
    given |= {"data_dir": data_dir, "output_dir": output}
    if "records_table" not in given:
        check_before_building(given)
    # The definitions are always a file's, whatever the installed dbt_project.yml holds.
    given |= {"methods": methods_in_use(given), "definitions": None}
    # Before dbt starts, so that a second build leaves the first one's log and files alone.
    claim(output)
    (output / STARTED).parent.mkdir(exist_ok=True)
    (output / STARTED).touch()

    say("Preparing the build...", err=True)
    with Listener() as listener:
        result = invoke_build(output, given, listener.hear)
    if isinstance(result.exception, KeyboardInterrupt):
        raise click.Abort
    if not result.success:
        message = describe_failure(result, listener.said("Error: "))
        raise InputError(f"{message}\nLog: {output / 'logs' / 'dbt.log'}")
    _say_results(listener, output / "current" / "report.html")


def _output_folder(data_dir: Path, output: Path | None) -> Path:
    """Checked here too, since dbt writes its log and opens the warehouse before any model runs."""
    folder = (output or Path("output")).expanduser()
    inside = folder.resolve().is_relative_to(data_dir.resolve())
    if folder.resolve() == data_dir.resolve() or (inside and output is None):
        raise InputError(
            f"The results would go into the input folder ({folder.resolve()}), and a build never "
            "writes among its input. Name another folder, as in --output ../output."
        )
    return folder


def _say_results(listener: Listener, report: Path) -> None:
    summary = [text for text in listener.messages if not text.startswith("Warning: ")]
    say()
    for line in "\n".join(summary).splitlines():
        if not line.endswith(str(report)):
            say(line)
    if warnings := listener.said("Warning: "):
        say("\nWarnings:")
        for warning in warnings:
            say(f"  - {warning}")
    say(f"\nReport: {report}")
