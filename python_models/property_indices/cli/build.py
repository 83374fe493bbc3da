"""`propindex build`: run dbt quietly, and say only what the user needs."""

import json
import os
import sys
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any

import click
import pyarrow as pa

from property_indices.cli.check import check_before_building, with_way_to_init
from property_indices.cli.failures import describe_failure, in_options
from property_indices.cli.saved_parse import load_parse, parse_path, save_parse
from property_indices.cli.terminal import say
from property_indices.common.errors import InputError
from property_indices.common.memory import megabytes
from property_indices.common.resources import project_dir
from property_indices.publishing.warehouse import STARTED, claim


def run_build(data_dir: Path, output: Path | None, variables: dict[str, Any]) -> None:
    _spare_pandas()
    output = _output_folder(data_dir, output)
    if variables["memory_limit"] is not None:
        megabytes(variables["memory_limit"], "--memory-limit")
    given = {name: value for name, value in variables.items() if value not in (None, {}, ())}
    given |= {"data_dir": data_dir, "output_dir": output}
    if "records_table" not in given:
        check_before_building(given)
    try:
        # Before dbt starts, so that a second build leaves the first one's log and files alone.
        claim(output)
    except InputError as error:
        raise InputError(in_options(str(error))) from None
    (output / STARTED).parent.mkdir(exist_ok=True)
    (output / STARTED).touch()

    say("Preparing the build...", err=True)
    with _Listener() as listener:
        result = _invoke_dbt(output, given, listener)
    if isinstance(result.exception, KeyboardInterrupt):
        raise click.Abort
    if not result.success:
        message = with_way_to_init(describe_failure(result, listener.said("Error: ")), given)
        raise InputError(f"{message}\nLog: {output / 'logs' / 'dbt.log'}")
    _say_results(listener, output / "current" / "report.html")


class _NoPandas:
    def find_spec(self, name: str, *_: object) -> None:
        if name == "pandas":
            raise ImportError(name)


def _spare_pandas() -> None:
    """pyarrow imports pandas once, to tell whether a list is a Series. Few builds need it."""
    sys.meta_path.insert(0, finder := _NoPandas())
    try:
        pa.array([])
    finally:
        sys.meta_path.remove(finder)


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


def _invoke_dbt(output: Path, variables: dict[str, Any], listener: "_Listener") -> Any:
    # Settings meant for the user's own dbt projects could redirect or narrow this build.
    for name in [name for name in os.environ if name.startswith("DBT_")]:
        del os.environ[name]
    from dbt.cli.main import dbtRunner

    skip_unread_events()
    project = str(project_dir())
    target = output / ".dbt" / "target"
    arguments = [
        *("build", "--project-dir", project, "--profiles-dir", project),
        *("--target-path", str(target.resolve()), "--log-path", str((output / "logs").resolve())),
        *("--log-level", "none", "--log-level-file", "info", "--no-use-colors"),
        *("--no-write-json", "--no-send-anonymous-usage-stats"),
        *("--vars", json.dumps(variables, default=str, ensure_ascii=False)),
    ]
    saved, written = parse_path(), target / "partial_parse.msgpack"
    written.unlink(missing_ok=True)
    result = dbtRunner(load_parse(saved), [listener.hear]).invoke(arguments)
    if written.exists():
        save_parse(written, saved)
    return result


@cache
def skip_unread_events() -> None:
    """dbt formats thousands of debug events in a build, even if no log takes them."""
    from dbt_common.events.event_manager import EventManager

    fire: Any = EventManager.fire_event

    def fire_if_read(manager: Any, event: Any, level: Any = None, *more: Any, **keys: Any) -> None:
        is_debug = (level or event.level_tag()) == "debug"
        if not is_debug or any(logger.level == "debug" for logger in manager.loggers):
            fire(manager, event, level, *more, **keys)

    EventManager.fire_event = fire_if_read  # type: ignore[method-assign, assignment]


class _Listener(ExitStack):
    """Turns dbt's events into a progress bar, and keeps what the project's last hook says."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []
        self._bar: Any = None

    def hear(self, event: Any) -> None:
        if event.info.name == "JinjaLogInfo":
            self.messages.append(event.data.msg)
        elif event.info.name == "LogStartLine":
            self._advance(event.data.index, event.data.total, event.data.node_info.node_name)

    def said(self, prefix: str) -> list[str]:
        return [text.removeprefix(prefix) for text in self.messages if text.startswith(prefix)]

    def _advance(self, step: int, steps: int, name: str) -> None:
        if self._bar is None:
            self._bar = self.enter_context(
                click.progressbar(
                    length=steps,
                    label="Building",
                    file=sys.stderr,
                    width=20,
                    show_eta=False,
                    show_pos=True,
                    item_show_func=lambda item: item and str(item)[:32],
                )
            )
        self._bar.update(step - self._bar.pos, name)


def _say_results(listener: _Listener, report: Path) -> None:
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
