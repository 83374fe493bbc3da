"""`propindex`. Each command imports its work when it runs, so that `--help` is quick."""

import atexit
import gc
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from property_indices import __version__
from property_indices.cli.terminal import say
from property_indices.common.errors import InputError

_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_NEW_FOLDER = click.Path(file_okay=False, path_type=Path)
_built_output = click.option(
    "--output", type=_NEW_FOLDER, default="output", show_default=True, help="The build's folder."
)
_config = click.option(
    "--config",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Sources and definitions.  [default: DATA_DIR/indices.yml]",
)
_max_unreadable = click.option(
    "--max-unreadable",
    type=click.FloatRange(0, 1),
    metavar="SHARE",
    help="The share of a file's rows that may be unreadable.  [default: 0.05]",
)
_spark = click.option(
    "--spark", metavar="ADDRESS", help="A Spark Connect server, as sc://host:15002, or local[2]."
)
_format = click.option(
    "--format",
    "format_",
    type=click.Choice(["table", "csv", "json"], case_sensitive=False),
    default="table",
    show_default=True,
)


class _Commands(click.Group):
    """Turns a fault that the user can mend into one message and exit code 1."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            say(f"Error: {error}", err=True)
        except OSError as error:
            if error.filename is None:
                raise
            say(f"Error: {error.filename}: {error.strerror}.", err=True)
        raise click.exceptions.Exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="propindex")
def main() -> None:
    """Compute and publish real-estate price indices.

    \b
    With your sales in the folder data:
      propindex init data
      propindex build data
    Then open output/current/report.html.
    """


@main.command()
@click.argument("data_dir", type=_FOLDER)
@click.option(
    "--connection", metavar="VARIABLE", help="The environment variable with a database's address."
)
@click.option("--table", metavar="NAME", help="The table of records in that database.")
@click.option("--query", metavar="SQL", help="A select, in place of --table.")
@click.option("--driver", metavar="NAME", help="Its ADBC driver.  [default: postgresql]")
def init(data_dir: Path, **database: str | None) -> None:
    """Look at the files, or a database's table, and write a commented indices.yml.

    It goes into DATA_DIR, and never replaces one that is there.
    """
    from property_indices.cli.init import write_first_config

    write_first_config(data_dir, {key: value for key, value in database.items() if value})


@main.command()
@click.argument("data_dir", type=_FOLDER)
@_config
@_built_output
@_max_unreadable
def check(data_dir: Path, output: Path, **variables: Any) -> None:
    """Check the definitions against the files' headers and first rows.

    It needs no dbt, and writes nothing. A build does it first.
    """
    from property_indices.cli.check import run_check

    run_check(data_dir, variables | {"output_dir": output})


def _restatements(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    reasons = {}
    for text in given:
        index_id, _equals, reason = (part.strip() for part in text.partition("="))
        if not (index_id and reason):
            raise click.BadParameter(f"'{text}' needs an index and a reason: homes='Late deeds'.")
        reasons[index_id] = reason
    return reasons


@main.command()
@click.argument("data_dir", type=_FOLDER)
@_config
@click.option("--output", type=_NEW_FOLDER, help="Where results go.  [default: output]")
@click.option(
    "--as-of",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="Count only what was dated and reported by this day.  [default: today]",
)
@click.option("--publish", is_flag=True, help="Also write a release, which never changes.")
@click.option("--strict", is_flag=True, help="Stop, with exit 1, for an unacknowledged warning.")
@click.option("--json", "as_json", is_flag=True, help="Print build.json, also if the build fails.")
@click.option("--export-records", is_flag=True, help="Also write index_records to current/.")
@click.option(
    "--restate",
    multiple=True,
    metavar="ID=REASON",
    callback=_restatements,
    help="Let an index's frozen values change in this release. May be repeated.",
)
@click.option(
    "--forget-release",
    "forget_releases",
    multiple=True,
    metavar="YYYY-MM-DD",
    help="Go on without a release whose folder was removed on purpose. May be repeated.",
)
@click.option(
    "--revalue-to",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="YYYY-MM-DD",
    help="Carry the holdings to the period of this day.  [default: the last not provisional]",
)
@click.option(
    "--min-public-records",
    type=click.IntRange(min=1),
    metavar="N",
    help="The fewest records that a figure in public/ may rest on.  [default: 5]",
)
@_max_unreadable
@click.option(
    "--memory-limit",
    metavar="SIZE",
    help="DuckDB's memory, beyond which it spills.  [default: 225MB a core, from 450MB to 1.8GB, "
    "and 300MB more for over 2,000 segments or 100,000 holdings]",
)
@_spark
@click.option(
    "--spark-dir", metavar="FOLDER", help="Where the cluster keeps row tables and snapshots."
)
@click.option(
    "--records-table", metavar="NAME", help="Records in a table or Parquet path of the cluster."
)
def build(data_dir: Path, output: Path | None, as_json: bool, **variables: Any) -> None:
    """Build the indices and the report from the files in DATA_DIR."""
    # The imports and dbt's parse are a million objects, and none is garbage.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    from property_indices.cli.build import run_build
    from property_indices.spark.address import without_options

    days = {name: day.date() for name, day in variables.items() if isinstance(day, datetime)}
    with without_options(variables["spark"]) as address:
        run_build(data_dir, output, variables | days | {"spark": address}, as_json=as_json)


@main.command()
@click.argument("index", required=False)
@click.option(
    "--segment",
    default="all",
    show_default=True,
    help="A sub-index such as category=villa, or '*' for every one.",
)
@_built_output
@_format
def show(index: str | None, segment: str, output: Path, format_: str) -> None:
    """Print the values of INDEX, or of every index."""
    from property_indices.cli.show import show_values

    show_values(output, index, segment, format_)


@main.command()
@_built_output
@_format
def warnings(output: Path, format_: str) -> None:
    """Print every warning of the last build, with the key that acknowledges it."""
    from property_indices.cli.show import show_warnings

    show_warnings(output, format_)


@main.command()
@_built_output
@_format
def announcements(output: Path, format_: str) -> None:
    """Print every announcement, the newest first."""
    from property_indices.cli.show import show_announcements

    show_announcements(output, format_)


@main.command()
@click.argument("index")
@click.argument("period", required=False)
@click.option("--record", metavar="ID", help="Follow one record, by its record_id or FILE:LINE.")
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=10,
    show_default=True,
    help="How many used and left-out records to list. 0 lists them all.",
)
@_built_output
def explain(index: str, period: str | None, record: str | None, limit: int, output: Path) -> None:
    """Show the records behind a value, and why it moved.

    PERIOD is written as 2016-Q1, 2016-01, 2016-S1 or 2016. The default is the latest with a value.
    """
    from property_indices.cli.explain import explain_value

    explain_value(output, index, period, record, limit)


@main.command()
@click.argument("old", type=_FOLDER)
@click.argument("new", type=_FOLDER)
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=20,
    show_default=True,
    help="How many values to list in the table, largest revision first. 0 lists them all.",
)
@_format
def diff(old: Path, new: Path, limit: int, format_: str) -> None:
    """Show what changed in values, definitions and input.

    OLD and NEW are output folders or releases.
    """
    from property_indices.cli.diff import show_difference

    show_difference(old, new, limit, format_)


@main.command()
@click.argument("release_dir", type=_FOLDER)
@_spark
def verify(release_dir: Path, spark: str | None) -> None:
    """Check a release's hashes, and recompute its figures.

    It exits with 3 if the release is intact, but another version made it and the figures differ.
    """
    from property_indices import releases

    say("Checking and recomputing the release, which takes as long as a build...", err=True)
    result = releases.verify(release_dir, spark)
    told = "\n  - ".join([result.summary, *result.problems])
    if not (result.ok or result.version_to_install):
        raise InputError(told)
    say(told, err=not result.ok)
    if result.version_to_install:
        raise click.exceptions.Exit(3)


@main.command()
@click.argument("directory", type=_NEW_FOLDER)
@click.option("--rows", type=click.IntRange(min=1), help="About how many records to write.")
def sample(directory: Path, rows: int | None) -> None:
    """Write the synthetic sample into a new or empty folder."""
    from property_indices.common.text import command_line
    from property_indices.synthetic.folder import write_sample

    if directory.exists() and any(not path.name.startswith(".") for path in directory.iterdir()):
        raise InputError(
            f"{directory} already holds files, which the sample could replace or be mixed with. "
            "Name a new or empty folder."
        )
    write_sample(directory, rows)
    say(f"Wrote the synthetic sample to {directory}. Next: {command_line('build', directory)}")


@main.command()
def schema() -> None:
    """Print the JSON Schema of indices.yml, for editors."""
    from property_indices.cli.schema import schema_text

    click.echo(schema_text(), nl=False)
