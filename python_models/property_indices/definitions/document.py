"""The top level of `indices.yml`."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from property_indices.common.databases import POSTGRESQL
from property_indices.definitions.databases import Driver, PublishTo, TableName, VariableName
from property_indices.definitions.expressions.compiler import Expression
from property_indices.definitions.expressions.sizes import check_together
from property_indices.definitions.parts import (
    ColumnName,
    Columns,
    Constant,
    Scalar,
    Strict,
    Text,
    one_or_more,
)
from property_indices.reading.time_zones import zone_named


def _as_expression(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else "null" if value is None else value


def _checked(text: str) -> str:
    Expression.parse(text).check()
    return text


def _checked_together(derive: dict[str, str]) -> dict[str, str]:
    check_together({name: Expression.parse(text).tree for name, text in derive.items()})
    return derive


def _inside(path: str) -> str:
    if path.startswith("/") or ".." in path.replace("\\", "/").split("/"):
        raise ValueError(f"'{path}' leaves data_dir. Give a path inside it")
    return path


def _with_unnamed(header: Any) -> Any:
    if not isinstance(header, list):
        return header
    return ["" if name is None else str(name) for name in header]


Formula = Annotated[
    Text,
    BeforeValidator(_as_expression, json_schema_input_type=Scalar),
    AfterValidator(_checked),
]
Formulas = Annotated[dict[ColumnName, Formula], AfterValidator(_checked_together)]
Header = Annotated[list[str], BeforeValidator(_with_unnamed, json_schema_input_type=list[Scalar])]
InnerPath = Annotated[Text, AfterValidator(_inside)]


class Join(Strict):
    """A table whose columns are added to the records, and fill their blanks."""

    file: InnerPath
    """The table's file, relative to `data_dir`."""
    keys: Columns = []
    """The columns on which a record and a row must agree."""
    valid_from: ColumnName | None = None
    """A column of dates. The latest row dated on or before the record's date applies."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.keys or self.valid_from):
            raise ValueError("give the columns to match under `keys`, or `valid_from`, or both")
        return self


class Description(Strict):
    """The keys that a source and a layout share."""

    header: Header = []
    """The names of the columns, for files that have no header."""
    only_rows: dict[ColumnName, Annotated[list[Scalar], one_or_more(Scalar)]] = {}
    """For a column, the values of the rows to read. The others are passed over, and counted."""
    columns: dict[ColumnName, Text] = {}
    """For each of the product's columns, its name in the files."""
    constants: dict[ColumnName, Constant] = {}
    """Columns that have one value in every row."""
    values: dict[ColumnName, dict[Scalar, Constant]] = {}
    """For a column, the values to recode and what they become."""
    derive: Formulas = {}
    """Columns to work out, in order, each by a SQL expression of the others and `file_name`."""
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


class Source(Description):
    """Some input files, or a table of a database, and how to read them."""

    files: Annotated[list[InnerPath], one_or_more(str)] = []
    """A glob or a file's name, relative to `data_dir`."""
    connection: VariableName | None = None
    """In place of `files`: the environment variable that holds a database's address."""
    table: TableName | None = None
    """The database's table or view, named as in SQL."""
    query: Text | None = None
    """In place of `table`: a select, in the database's own SQL."""
    driver: Driver = POSTGRESQL
    """The database's ADBC driver, which must be installed."""
    layout: Text | None = None
    """The name of a shipped layout, or of one in `layouts/`, where the content doesn't tell."""

    @model_validator(mode="after")
    def _names_its_rows(self) -> Self:
        given = self.model_fields_set
        if not given & {"connection", "table", "query", "driver"}:
            if "files" not in given:
                raise ValueError("the key 'files' is missing. Add it, or a database's `connection`")
        elif self.files or not self.connection or bool(self.table) == bool(self.query):
            raise ValueError(
                "a database needs `connection`, either `table` or `query`, and no `files`"
            )
        return self


class Publisher(Strict):
    """Who sends out the report."""

    name: Text
    """The office or firm."""
    contact: Text | None = None
    """Where readers may ask, such as an email address or a telephone number."""


class Document(Strict):
    """Sources and index definitions."""

    sources: Annotated[list[Source], one_or_more(Source)] = []
    """The files and tables to read as records. The default is every table that is recognised."""
    joins: Annotated[list[Join], one_or_more(Join), Field(max_length=30)] = []
    """Tables whose columns are added to every file's records, after corrections."""
    derive: Formulas = {}
    """Columns to work out after the joins, from top to bottom, each by a SQL expression."""
    include: Annotated[list[Text], one_or_more(str)] = []
    """Shipped families to build as well."""
    indices: Annotated[list[dict[Any, Any]], one_or_more(dict)] = []
    """Index definitions. One with a shipped id changes only the keys that it gives."""
    min_public_records: Annotated[int, Field(ge=1)] | None = None
    """The fewest records that a figure in `public/` may rest on. The default is 5."""
    publish_to: PublishTo | None = None
    """A database that gets the tables of each build that passes its gates."""
    publisher: Publisher | None = None
    """The name and contact at the head of the report."""
    labels: dict[ColumnName, dict[Scalar, Text]] = {}
    """For a column, the words that stand for its values in the names of segments and strata."""
    synthetic: bool = False
    """The input is made up. Every output then says so."""
