"""Pass over the rows that `only_rows` doesn't name, before they can say how a column is written."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from duckdb import DuckDBPyConnection

from property_indices.common.columns import column_name
from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold, sql_fold, sql_text
from property_indices.reading.model import Column, Kind, ReadOptions, Staged
from property_indices.reading.words import INVISIBLE


def row_test(header: Sequence[str], options: ReadOptions) -> Callable[[Sequence[object]], bool]:
    """For rows of several widths, which must be told apart before their fields are counted."""
    names = list(map(column_name, header))
    wanted = [
        (names.index(column_name(name)), values)
        for name, values in options.only_rows
        if column_name(name) in names
    ]

    def is_wanted(cells: Sequence[object]) -> bool:
        return all(
            fold(str(cells[at]).translate(INVISIBLE) if at < len(cells) else "") in values
            for at, values in wanted
        )

    return is_wanted


def tested_columns(header: Sequence[str], file: str, options: ReadOptions) -> list[Column]:
    cells = {column_name(cell): cell for cell in header if cell}
    for name, _ in options.only_rows:
        if column_name(name) not in cells:
            raise InputError(
                f"{file}: there is no column '{name}', which `only_rows` names. "
                + suggest(name, cells)
            )
    return [
        Column(f"only_{at}", cells[column_name(name)], Kind.TEXT)
        for at, (name, _) in enumerate(options.only_rows)
    ]


def only_wanted(
    cursor: DuckDBPyConnection, staged: Staged, first: int, options: ReadOptions
) -> Staged:
    """`tested_columns` were staged from the position `first` on."""
    if not options.only_rows:
        return staged
    tests = " and ".join(
        f"coalesce({sql_fold(f'v{at}')}, '') in ({', '.join([*map(sql_text, values), 'null'])})"
        for at, (_, values) in enumerate(options.only_rows, first)
    )
    sql = f"select * from ({staged.sql}) where row_problem is not null or {tests}"
    [(rows,)] = cursor.execute(f"select count(*) from ({sql})").fetchall()
    return replace(
        staged, sql=sql, rows=rows, skipped_lines=staged.skipped_lines + staged.rows - rows
    )
