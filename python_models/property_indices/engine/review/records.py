"""What the review reads of one index: its small tables, and a bounded sample of its records."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.definitions.common import RecordsDefinition
from property_indices.engine.arrays import Flags, Integers, combined
from property_indices.engine.review.groupwise import quantiles
from property_indices.engine.tables import Rows, Sent

# The most records that are read of a period under review, and of one that it is compared with.
MOST_REVIEWED, MOST_COMPARED = 250_000, 2_000
# As in `int_trim_bands`.
_FEWEST_TRIMMED = 20

# A value for each record, by column.
Records = dict[str, Any]


@dataclass(frozen=True)
class Tables:
    """The rows of `int_review_tables`, and a way to query them."""

    rows: Rows
    relations: Mapping[str, str]
    index_key: int = 0

    def query(self, sql: str, **sent: Sent) -> pa.Table:
        """It names a table as `{int_strata}`, and may say `index_key = {key}`."""
        return self.rows.query(sql.format(key=self.index_key, **self.relations), **sent)

    def of(self, name: str, columns: str = "*") -> pa.Table:
        return self.query(f"select {columns} from {{{name}}} where index_key = {{key}}")


def read_records(
    tables: Tables, source: str, numbers: int, counts: Mapping[int, int], reviewed: set[int]
) -> Records:
    """The rows of `source` in the periods of `counts`, in an order that their content gives.

    Each stands for `weight` records. Earlier periods are drawn by content, so that the order of the
    input changes nothing. That would take or leave a bulk sale whole, so a reviewed one is not.
    """
    wanted = {
        "period_no": list(counts),
        "is_reviewed": [period in reviewed for period in counts],
        "weight": [
            max(1.0, count / (MOST_REVIEWED if period in reviewed else MOST_COMPARED))
            for period, count in counts.items()
        ],
    }
    slots = [f"x{slot}" for slot in range(1, numbers + 1)]
    content = ["ln(price)", "date - date '1970-01-01'", *slots]
    draw = " + ".join(
        f"coalesce({one}, 0) * {1e4 * (at + 2.3) ** 0.5:.12e}" for at, one in enumerate(content)
    )
    table = tables.query(
        f"""
        with drawn as materialized (
            select own.*, wanted.weight
            from ({source}) as own
            inner join wanted on own.period_no = wanted.period_no
            where
                own.period_no in ({", ".join(map(str, counts))})
                and abs({draw} + if(is_reviewed, record_key * 6.180339887e-1, 0)) % 1 * weight < 1
        )
        select drawn.*, records.file_key
        from drawn
        inner join {{loaded_records}} as records on drawn.record_key = records.record_key
        """,
        wanted=pa.table(wanted),
    )
    order = ["period_no", "date", "price", "profile_key", *slots, "record_key"]
    table = table.sort_by([(name, "ascending") for name in order])
    return {name: table[name].to_numpy() for name in table.column_names}


def subset(records: Records, rows: Flags | Integers) -> Records:
    return {name: values[rows] for name, values in records.items()}


def looked_up(keys: Any, table: pa.Table, key: str, column: str) -> pa.Array:
    """For each of `keys`, the value in its row of a table, or null."""
    return table[column].take(pc.index_in(keys, table[key].combine_chunks())).combine_chunks()


def positions(keys: Any, among: Any) -> Integers:
    """Where each of `keys` first is in another array, or -1."""
    found: Integers = pc.index_in(keys, pa.array(among)).fill_null(-1).to_numpy().astype(np.int64)
    return found


def coded(values: pa.Array) -> tuple[Integers, list[str]]:
    """Each text's place among those that occur, in their order, or -1 for null."""
    names = values.drop_null().unique().sort()
    return positions(values, names), names.to_pylist()


def used_of(records: Records, definition: RecordsDefinition, is_present: Flags) -> Flags:
    """The records of one period that a build would use if it had only some.

    A trim within the period is done again. The screen and `outliers` keep their verdicts.
    """
    trim, rows = definition.trim, np.flatnonzero(is_present)
    if not (trim and "period" in trim.within):
        is_used: Flags = is_present & records["is_used"]
        return is_used
    is_used = is_present & (records["is_used"] | records["is_trimmed"])
    groups = combined(records["trim_key"][rows])
    is_large = np.bincount(groups)[groups] >= _FEWEST_TRIMMED
    for name in trim.columns:
        own, _, unit = name.partition("_per_")
        values = (records[own] / (records[f"area_{unit}"] if unit else 1))[rows]
        low, high = quantiles(values, groups, [one / 100 for one in trim.percentiles])[:, groups]
        is_used[rows[is_large & ((values < low) | (values > high))]] = False
    return is_used
