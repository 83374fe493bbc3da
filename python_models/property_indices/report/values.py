"""Hold `index_values` as arrays. As Python objects, a million rows would take half a gigabyte."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from property_indices.report.build import Build

_NAMES = (
    *("period", "index_value", "level", "ci_low", "ci_high", "observations", "status"),
    *("is_provisional", "note", "change_pct", "change_year_pct"),
    *("index_value_sa", "index_value_real", "standard_error", "quality"),
    *("change_standard_error", "change_year_standard_error", "imputed_share", "average_price"),
    *("is_withheld", "held_since"),
)


class Columns(Mapping[str, list[Any]]):
    """One series' columns, in order of period. Each is made into a list when it is asked for."""

    def __init__(self, arrays: Mapping[str, Any], rows: slice) -> None:
        self._arrays, self._rows = arrays, rows

    def __getitem__(self, name: str) -> list[Any]:
        part = self._arrays[name][self._rows]
        cells = part.astype(object)
        if part.dtype == float:
            cells[np.isnan(part)] = None
        return list(cells.tolist())

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def has(self, name: str) -> bool:
        """Whether a column of doubles has any figure."""
        return not np.isnan(self._arrays[name][self._rows]).all()

    def row(self, place: int) -> dict[str, Any]:
        cells = {name: array.item(self._rows.start + place) for name, array in self._arrays.items()}
        # NaN, which stands for null here, is not equal to itself.
        return {name: cell if cell == cell else None for name, cell in cells.items()}


NO_COLUMNS = Columns({name: np.empty(0) for name in _NAMES}, slice(0, 0))


def read_columns(build: Build) -> dict[tuple[str, str], Columns]:
    """By index and segment."""
    table_name = build.relations["index_values"]
    if not build.is_public:
        table_name = f"(select *, false as is_withheld, null::date as held_since from {table_name})"
    sizes = build.rows(
        "select index_id, segment, count(*) as size from {index_values} group by all order by all"
    )
    batches = build.connection.sql(
        f"select {', '.join(_NAMES)} from {table_name} order by index_id, segment, period_start"
    ).to_arrow_reader(100_000)
    total, done = sum(row["size"] for row in sizes), 0
    arrays = {
        field.name: np.empty(total, float if pa.types.is_floating(field.type) else object)
        for field in batches.schema
    }
    for batch in batches:
        for name, array in arrays.items():
            array[done : done + len(batch)] = _array(batch[name])
        done += len(batch)
    found, start = {}, 0
    for row in sizes:
        found[row["index_id"], row["segment"]] = Columns(arrays, slice(start, start + row["size"]))
        start += row["size"]
    return found


def _array(column: pa.Array) -> Any:
    """Doubles as they are. Anything else as objects, of which equal ones are shared."""
    if pa.types.is_floating(column.type):
        return column.to_numpy(zero_copy_only=False)
    encoded = column.dictionary_encode()
    distinct = np.array([*encoded.dictionary.to_pylist(), None], dtype=object)
    return distinct[encoded.indices.fill_null(len(distinct) - 1).to_numpy()]
