"""`python -m benchmarks [NAME ...]`, from the project's root."""

import os
import platform
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import click

# The library need not be installed: dbt finds it through `module_paths`.
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "python_models"))

from benchmarks.bench import Bench, SideFailed
from benchmarks.results import Result, markdown, median_of
from benchmarks.scenarios import SCENARIOS

_NAMES = "\b\n" + "\n".join(f"{name:11} {work.__doc__}" for name, work in SCENARIOS.items())


@click.command(epilog=_NAMES)
@click.argument("names", nargs=-1, type=click.Choice([*SCENARIOS, "all"]), metavar="[NAME]...")
@click.option(
    "--scale",
    type=click.FloatRange(min=0, min_open=True),
    default=1.0,
    help="Multiplies the sizes. Targets are judged only at 1.",
)
@click.option(
    "--keep",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    help="A folder that keeps the generated input, and hpiPy, for the next run.",
)
@click.option(
    "--runs",
    type=click.IntRange(min=1),
    default=3,
    show_default=True,
    help="How many runs the medians are of.",
)
def main(names: tuple[str, ...], scale: float, keep: Path | None, runs: int) -> None:
    """Run the named scenarios (`million` if none, or `all`) on synthetic data.

    Exits with 1 if a run fails or figures differ. A missed target is only reported.
    """
    results: list[Result] = []
    with TemporaryDirectory(prefix="benchmarks_") as temporary:
        bench = Bench(keep or Path(temporary), scale)
        bench.folder.mkdir(parents=True, exist_ok=True)
        for name in SCENARIOS if "all" in names else names or ["million"]:
            try:
                repeats = [list(SCENARIOS[name](bench)) for _ in range(runs)]
                results += map(median_of, zip(*repeats, strict=True))
            except SideFailed as failure:
                click.echo(failure, err=True)
                results.append(Result(name, [], [], failure=str(failure)))
    click.echo(
        f"Synthetic data at scale {scale:g}; medians of {runs}; {platform.system()} "
        f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}.\n"
    )
    click.echo(markdown(results, is_full_size=scale == 1))
    sys.exit(0 if all(result.is_sound for result in results) else 1)


if __name__ == "__main__":
    main()
