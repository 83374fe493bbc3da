"""The dbt vars of a build, validated."""

import json
from datetime import date
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, field_validator

from property_indices.common.errors import InputError, did_you_mean, suggest
from property_indices.common.resources import project_dir
from property_indices.definitions.mistakes import validate
from property_indices.definitions.parts import Strict, Text
from property_indices.definitions.registry import methods

DEFAULT_OUTPUT_DIR = "output"


class Settings(Strict):
    """The `settings` macro lists the same names."""

    data_dir: Path | None = None
    config: Path | None = None
    # What `indices.yml` would hold, as YAML.
    definitions: str | None = None
    methods: list[str] = []
    output_dir: Path = Path(DEFAULT_OUTPUT_DIR)
    as_of: date = Field(default_factory=date.today)
    publish: bool = False
    strict: bool = False
    export_records: bool = False
    records_model: str | None = None
    spark: str | None = None
    spark_dir: str | None = None
    records_table: str | None = None
    max_unreadable: Annotated[float, Field(ge=0, le=1)] = 0.05
    restate: dict[Text, Text] = {}
    forget_releases: list[date] = []
    # The release that `verify` replays, whose series have the bases that they had then.
    bases_from: Path | None = None
    # The rows that it read from databases, so that a replay opens no connection.
    databases_from: Path | None = None
    memory_limit: str | None = None
    revalue_to: date | None = None
    min_public_records: Annotated[int, Field(ge=1)] = 5

    @field_validator("data_dir", "config", "output_dir")
    @classmethod
    def _home(cls, path: Path | None) -> Path | None:
        return path.expanduser() if path else path

    @field_validator("revalue_to", mode="before")
    @classmethod
    def _iso_date_or_none(cls, value: Any) -> date | None:
        return None if value is None else cls._iso_date(value)

    @field_validator("as_of", mode="before")
    @classmethod
    def _iso_date(cls, value: Any) -> date:
        try:
            return date.fromisoformat(str(value))
        except ValueError:
            raise ValueError(f"'{value}' is not a date. Write it as 2024-12-31") from None

    @field_validator("forget_releases", mode="before")
    @classmethod
    def _iso_dates(cls, value: Any) -> list[date]:
        days = value if isinstance(value, list) else str(value).replace(",", " ").split()
        return [cls._iso_date(day) for day in days]

    @field_validator("methods", mode="before")
    @classmethod
    def _known_methods(cls, value: Any) -> list[str]:
        names = value if isinstance(value, list) else str(value).replace(",", " ").split()
        for name in map(str, names):
            if name not in methods():
                raise ValueError(f"there is no method '{name}'. {suggest(name, methods())[:-1]}")
        return names

    @property
    def records_name(self) -> str | None:
        """The model or table that supplies records, which `sources:` can name like a file."""
        return self.records_table or self.records_model

    @property
    def input_dir(self) -> Path | None:
        """The folder to read. A host project that supplies records never gets the sample."""
        if self.data_dir or self.records_name:
            return self.data_dir
        return project_dir() / "sample"

    @property
    def config_file(self) -> Path | None:
        if self.definitions:
            if self.config:
                raise InputError("The vars config and definitions both give definitions. Keep one.")
            return None
        if self.config:
            if not self.config.is_file():
                raise InputError(f"{self.config}: there is no such file. Check the var config.")
            return self.config
        if not (self.input_dir and self.input_dir.is_dir()):
            return None
        names = ("indices.yml", "indices.yaml")
        found = sorted(path for path in self.input_dir.iterdir() if path.name.lower() in names)
        if found[1:]:
            raise InputError(f"{found[0]} and {found[1]} both hold definitions. Keep one.")
        return found[0] if found else None


def parse_settings(given: str) -> Settings:
    """Read the vars, as JSON. A host project's own vars are passed over, but not a near miss."""
    values = {name: value for name, value in json.loads(given).items() if value is not None}
    if "rules_version" in values:
        raise InputError(
            "The var rules_version is gone: every build follows today's rules. Remove it. "
            "CHANGELOG.md says what has changed, and how to get earlier figures."
        )
    known = Settings.model_fields
    for name in values.keys() - known.keys():
        hint = did_you_mean(name, known, cutoff=0.8)
        if hint and "records_model" not in values:
            raise InputError(f"--vars: unknown var '{name}'. {hint}")
    return validate(Settings, {name: values[name] for name in values.keys() & known}, "--vars")
