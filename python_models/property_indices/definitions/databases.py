"""The keys that name a database: in a source, and under `publish_to`."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from property_indices.common.databases import POSTGRESQL
from property_indices.definitions.parts import Strict, Text

_PART = r'(?:[^\W\d][\w$]*|"(?:[^"]|"")+"|`[^`\\]+`)'


def _variable(name: str) -> str:
    """The message doesn't repeat what was given, which is most likely an address."""
    if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
        raise ValueError(
            "give the name of the environment variable that holds the address, such as SALES_DB. "
            "Releases keep this file, so it must hold no password"
        )
    return name


def _driver(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][\w-]*", name):
        raise ValueError("give the name of an ADBC driver, such as postgresql or sqlite")
    name = name.lower().replace("-", "_").removeprefix("adbc_driver_")
    return POSTGRESQL if name == "postgres" else name


def _table(name: str) -> str:
    if not re.fullmatch(rf"{_PART}(?:\.{_PART}){{0,2}}", name):
        raise ValueError(
            f"'{name}' is no table's name. Write it as in SQL: registry.sales, or "
            "'registry.\"Sales 2024\"'. For anything more, use `query`"
        )
    return name


VariableName = Annotated[Text, AfterValidator(_variable)]
Driver = Annotated[Text, AfterValidator(_driver)]
TableName = Annotated[Text, AfterValidator(_table)]


class PublishTo(Strict):
    """The database in which each build that passes its gates lands its tables."""

    connection: VariableName
    """The environment variable that holds the database's address."""
    driver: Driver = POSTGRESQL
    """The ADBC driver, which must be installed."""
    schema_name: Text = Field("indices", alias="schema")
    """The schema, which is made if absent. SQLite has none."""
    public: bool = False
    """Land the tables of `public/`, in place of those of `current/`."""
