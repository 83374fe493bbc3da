"""Follow a run of dbt by its events."""

import sys
from contextlib import ExitStack
from typing import Any

import click
from pydantic import TypeAdapter

from property_indices.report.build import GateWarning

_WARNINGS = "Warnings as JSON: "


class Listener(ExitStack):
    """Turns dbt's events into a progress bar, and keeps what the project's last hook says."""

    def __init__(self) -> None:
        super().__init__()
        self.messages: list[str] = []
        self.warnings: list[GateWarning] = []
        self._bar: Any = None

    def hear(self, event: Any) -> None:
        if event.info.name == "JinjaLogInfo":
            self.messages.append(event.data.msg)
        elif event.info.name == "JinjaLogDebug" and event.data.msg.startswith(_WARNINGS):
            self.warnings = TypeAdapter(list[GateWarning]).validate_json(
                event.data.msg.removeprefix(_WARNINGS)
            )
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
