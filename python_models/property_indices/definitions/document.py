"""The top level of `indices.yml`."""

from typing import Annotated, Any, Literal

from pydantic import field_validator

from property_indices.definitions.parts import (
    ColumnName,
    Constant,
    Scalar,
    Strict,
    Text,
    one_or_more,
)
from property_indices.reading.zones import zone_named


class Source(Strict):
    """Some input files, and how to read them."""

    files: Annotated[list[Text], one_or_more(str)]
    """A glob or a file's name, relative to `data_dir`."""
    columns: dict[ColumnName, Text] = {}
    """For each of the product's columns, its name in the files."""
    constants: dict[ColumnName, Constant] = {}
    """Columns that have one value in every row."""
    values: dict[ColumnName, dict[Scalar, Constant]] = {}
    """For a column, the values to recode and what they become."""
    date_format: str | None = None
    """The form of dates, such as `%m/%d/%Y`, where the files leave doubt."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where the files leave doubt."""
    encoding: Text | None = None
    """The text encoding, where the files leave doubt."""
    sheet: Text | None = None
    """The one sheet of a workbook to read."""
    time_zone: Text | None = None
    """Where the deals were made, such as `Asia/Dubai`. It dates times in UTC or another zone."""

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, zone: str | None) -> str | None:
        return zone and zone_named(zone)

    @field_validator("files")
    @classmethod
    def _relative(cls, patterns: list[str]) -> list[str]:
        for pattern in patterns:
            if pattern.startswith("/") or ".." in pattern.replace("\\", "/").split("/"):
                raise ValueError(f"'{pattern}' leaves data_dir. Give a path inside it")
        return patterns


class Document(Strict):
    """Sources and index definitions."""

    sources: Annotated[list[Source], one_or_more(Source)] = []
    """The files to read as records. The default is every table that is recognised."""
    include: Annotated[list[Text], one_or_more(str)] = []
    """Shipped families to build as well."""
    indices: Annotated[list[dict[Any, Any]], one_or_more(dict)] = []
    """Index definitions. One with a shipped id changes only the keys that it gives."""
    synthetic: bool = False
    """The input is made up. Every output then says so."""
