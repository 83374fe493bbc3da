"""Fetch each index's sales and holdings in one form, and gather their values."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pyarrow as pa

from property_indices.common.periods import MONTHS, Frequency, period_start
from property_indices.common.text import fold, sql_name, sql_text
from property_indices.definitions.parts import Traits
from property_indices.engine.tables import Rows, tuples
from property_indices.methods.hedonic.definition import Hedonic

if TYPE_CHECKING:
    import pandas as pd

SCHEMA = pa.schema(
    [
        ("index_key", pa.int32()),
        # Of a holding.
        ("sheet", pa.string()),
        ("line", pa.int64()),
        # Of a held-out sale.
        ("cell_key", pa.uint64()),
        ("price", pa.float64()),
        ("indexed_value", pa.float64()),
        ("modelled_value", pa.float64()),
        ("estimated_value", pa.float64()),
        ("property_low", pa.float64()),
        ("property_high", pa.float64()),
        ("is_blended", pa.bool_()),
        ("obstacle", pa.string()),
        ("lacking", pa.string()),
        ("note", pa.string()),
    ]
)

# The labels that the cleansing stages give official names.
_RESPELLED = ("community", "rooms")
_SALES = """
    select
        cell_key, property_id, date, price, periods_ago, fold_draw, indexed_value, months, {traits}
    from sales {joins}
    where index_key = {index_key}
    order by date desc, fold_draw, price, {names}, indexed_value, cell_key
"""
_HOLDINGS = """
    select
        sheet, line, property_id, date, value, margin, {traits},
        case when problem is null and value > 0 then value * factor end as indexed_value,
        (kinds.period_no - carried.period_no) * period_months as months
    from holdings
    inner join kinds using (kind_key)
    left join carried
        on holdings.kind_key = carried.kind_key
        and (year(date) * 12 + month(date) - 1) // period_months = carried.period_no
    where column_count = 0 and has_value and index_key = {index_key}
"""
_LOST = """
    select term, period_nos from variables inner join losses using (index_key, kind, position)
    where loss_note is not null and index_key = {index_key}
"""


def value_all(definitions: dict[int, Hedonic], rows: Rows) -> pa.Table:
    """`rows` has the tables that `int_avm_values` names."""
    parts = [SCHEMA.empty_table()]
    for index_key, definition in definitions.items():
        if definition.avm:
            # It takes time to load, which a build without the key is spared.
            from property_indices.methods.hedonic.avm.values import value_homes

            given, months = _Homes(rows, index_key, definition.avm), MONTHS[definition.frequency]
            sales = given.sales()
            # A variable that the input lost would skew the latest sales, and with them every value.
            losses = tuples(rows.query(_LOST.format(index_key=index_key)), "term", "period_nos")
            traits = definition.avm.without(lost_by(sales, losses, definition.frequency))
            frames = value_homes(traits, months, sales, given.holdings(), given.respelled())
            parts += [_typed(pa.table(one.assign(index_key=index_key))) for one in frames]
    return pa.concat_tables(parts, promote_options="default")


def lost_by(
    sales: "pd.DataFrame", losses: Iterable[tuple[str, list[int]]], frequency: Frequency
) -> list[str]:
    """The variables that were lost by the last of these sales. Later ones must move no value."""
    starts = {term: str(period_start(min(periods), frequency)) for term, periods in losses}
    return [term for term, start in starts.items() if (sales["date"] >= start).any()]


def _typed(rows: pa.Table) -> pa.Table:
    return rows.cast(pa.schema(map(SCHEMA.field, rows.column_names)))


class _Homes:
    def __init__(self, rows: Rows, index_key: int, traits: Traits) -> None:
        self._rows, self._index_key = rows, index_key
        listed = rows.query("select * from fields")
        fields = list(tuples(listed, "kind", "field", "attribute_position"))
        positions = {field: at for kind, field, at in fields if kind == "number"}
        columns = {*(one.column for one in traits.numbers), "latitude", "longitude"}
        self._numbers = {column: positions.get(column) for column in sorted(columns)}
        # A holding's list has every label that any index uses.
        used = sorted(field for kind, field, _ in fields if kind == "label")
        self._labels = {name: used.index(name) + 1 for name in (*traits.labels, *traits.scope)}

    def _frame(self, query: str) -> "pd.DataFrame":
        frame: pd.DataFrame = self._rows.query(query).to_pandas(date_as_object=False)
        return frame

    def _traits(self, number: str, label: str) -> dict[str, str]:
        """SQL by each column's name. The two forms take a position in a list."""
        columns = {
            f"number:{name}": number.format(at) if at else name
            for name, at in self._numbers.items()
        }
        columns |= {f"label:{name}": label.format(at) for name, at in self._labels.items()}
        return {sql_name(name): f"{sql} as {sql_name(name)}" for name, sql in columns.items()}

    def sales(self) -> "pd.DataFrame":
        """The latest first, in an order that their content fixes."""
        traits = self._traits("coalesce(numbers[{0}], profile_numbers[{0}])", "label_{0}")
        joins = (
            f"inner join (select profile_key, value_key as label_{at} from labels "
            f"where input = 'records' and field = {sql_text(name)}) using (profile_key)"
            for name, at in self._labels.items()
        )
        return self._frame(
            _SALES.format(
                traits=", ".join(traits.values()),
                names=", ".join(traits),
                joins=" ".join(joins),
                index_key=self._index_key,
            )
        )

    def holdings(self) -> "pd.DataFrame":
        traits = ", ".join(self._traits("numbers[{0}]", "traits[{0}]").values())
        return self._frame(_HOLDINGS.format(traits=traits, index_key=self._index_key))

    def respelled(self) -> dict[str, dict[str, str]]:
        """For a label, the key that each spelling in the records was given."""
        query = (
            "select {0}, min(value_key) from profiles inner join labels using (profile_key) "
            "where input = 'records' and field = '{0}' and {0} is not null "
            "group by all having count(distinct value_key) = 1 order by all"
        )
        return {
            name: {fold(text): key for text, key in self._frame(query.format(name)).to_numpy()}
            for name in _RESPELLED
            if name in self._labels
        }
