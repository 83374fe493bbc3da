"""A finished build, as publishing and the report see it."""

import os
from dataclasses import dataclass, field, replace
from typing import Any

import duckdb

from property_indices.definitions.settings import Settings

# The report names strata, and the cells of places and categories, which may have no series.
_LABELS = """
    select distinct field, value, label from {int_cell_values}
    where label != value and (role = 'stratum' or field in ('region', 'city', 'category'))
"""


@dataclass(frozen=True)
class GateWarning:
    """A row of the table `warnings`."""

    message: str
    warning_key: str
    gate: str
    index_id: str | None
    segment: str | None
    period: str | None
    is_acknowledged: bool


@dataclass(frozen=True)
class Build:
    connection: duckdb.DuckDBPyConnection
    # The SQL name of every model, seed and input table, by its name in the project.
    relations: dict[str, str]
    # The marts that go to `current/`.
    exports: list[str]
    warnings: list[GateWarning]
    settings: Settings
    is_synthetic: bool
    # Its index tables are those of `public/`, and nothing else of it may be shown.
    is_public: bool = False
    # Its `name` and `contact`.
    publisher: dict[str, Any] | None = None
    # By column and value.
    labels: dict[tuple[str, str], str] = field(default_factory=dict)

    @classmethod
    def from_request(
        cls, connection: duckdb.DuckDBPyConnection, request: dict[str, Any]
    ) -> "Build":
        relations = request["relations"]
        query = f"select settings, is_synthetic from {relations['loaded_settings']}"
        given, is_synthetic = connection.execute(query).fetchall()[0]
        settings = Settings.model_validate_json(given)
        warnings = [
            replace(warning, message=_without_folders(warning.message, settings))
            for warning in request["warnings"]
        ]
        build = cls(connection, relations, request["exports"], warnings, settings, is_synthetic)
        return replace(
            build,
            publisher=next(iter(build.rows("select * from {loaded_publisher}")), None),
            labels={(row["field"], row["value"]): row["label"] for row in build.rows(_LABELS)},
        )

    @property
    def is_rounded(self) -> bool:
        return self.is_public and self.settings.min_public_records > 1

    def rows(self, query: str) -> list[dict[str, Any]]:
        """Run a query that names tables as `{index_values}`."""
        result = self.connection.execute(query.format_map(self.relations))
        names = [column[0] for column in result.description]
        return [dict(zip(names, row, strict=True)) for row in result.fetchall()]


def _without_folders(message: str, settings: Settings) -> str:
    """Warnings are published, and where the publisher keeps its files is nobody's business."""
    config_dir = settings.config.parent if settings.config else None
    folders = filter(None, (settings.input_dir, settings.output_dir, config_dir))
    for folder in sorted(folders, key=lambda folder: -len(folder.parts)):
        if folder.is_absolute() and folder.name:
            message = message.replace(f"{folder}{os.sep}", "")
    return message
