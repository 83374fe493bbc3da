"""Columns that are only in the names of a file's folders, as in `deal=rent/year=2023/`."""

from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import unquote

from property_indices.common.columns import column_name
from property_indices.common.text import fold, sql_text
from property_indices.reading.model import Column, Staged, Table

_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


def partitions_of(name: str, header: Sequence[str]) -> dict[str, str | None]:
    """The columns that the folders in a file's name add to its header. The file's own prevail."""
    own = set(map(column_name, header))
    found: dict[str, str | None] = {}
    for folder in name.split("/")[:-1]:
        key, sign, value = map(unquote, folder.partition("="))
        if sign and fold(key) and column_name(key) not in own:
            found[fold(key)] = None if value == _NO_VALUE else value
    return found


def stored_part(table: Table, columns: Sequence[Column]) -> tuple[Table, list[Column]]:
    """The table and the columns without those that the folders give."""
    given = dict(table.partitions)
    header = table.header[: len(table.header) - len(given)]
    return replace(table, header=header), [each for each in columns if each.header not in given]


def with_partitions(staged: Staged, table: Table, columns: Sequence[Column]) -> Staged:
    """From the staged rows of `stored_part`, those of the whole table."""
    given = dict(table.partitions)
    stored = [at for at, column in enumerate(columns) if column.header not in given]
    if len(stored) == len(columns):
        return staged
    cells = (
        f"v{stored.index(at)} as v{at}"
        if at in stored
        else f"if(row_problem is null, {sql_text(given[column.header])}::varchar, null) as v{at}"
        for at, column in enumerate(columns)
    )
    sql = f"select line, sheet, row_problem, {', '.join(cells)} from ({staged.sql})"
    return replace(staged, sql=sql, numeric=frozenset(stored[at] for at in staged.numeric))
