"""`propindex build`: run dbt quietly, and say only what the user needs."""

from datetime import date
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
from property_indices.publishing.outcome import OUTCOME, outcome_json
from property_indices.publishing.warehouse import STARTED, claim


def run_build(
    data_dir: Path, output: Path | None, variables: dict[str, Any], *, as_json: bool = False
) -> None:
    listener = Listener()
    try:
        current = _build(data_dir, output, variables, listener) / "current"
    except (InputError, OSError) as error:
        if as_json:
            as_of = variables["as_of"] or date.today()
            told = outcome_json(as_of, "failed", listener.warnings, error=str(error))
            click.echo(told.encode(), nl=False)
        raise
    if as_json:
        click.echo((current / OUTCOME).read_bytes(), nl=False)
    else:
        _say_results(listener)


def _build(
    data_dir: Path, output: Path | None, variables: dict[str, Any], listener: Listener
) -> Path:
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
    with listener:
        result = invoke_build(output, given, listener.hear)
    if isinstance(result.exception, KeyboardInterrupt):
        raise click.Abort
    if not result.success:
        message = describe_failure(result, listener.said("Error: "))
        raise InputError(f"{message}\nLog: {output / 'logs' / 'dbt.log'}")
    return output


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


def _say_results(listener: Listener) -> None:
    """The warnings and the report come last, where they are seen."""
    told = [text for text in listener.messages if not text.startswith("Warning: ")]
    summary, _, ending = "\n".join(told).rpartition("\n\n")
    say(f"\n{summary}")
    if warnings := listener.said("Warning: "):
        say("\nWarnings:")
        for warning in warnings:
            say(f"  - {warning}")
    say(f"\n{ending}")
