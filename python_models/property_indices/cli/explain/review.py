"""The review of a period, as text."""

from property_indices.cli.explain.warehouse import Connection, Row, rows_of
from property_indices.cli.terminal import say, say_table
from property_indices.engine.review.periods import review
from property_indices.engine.review.records import Tables
from property_indices.engine.warehouse import DuckDBRows
from property_indices.report.review import Plot, plots_of, tables_of

_PLOT_WIDTH = 51


def say_review(connection: Connection, value: Row) -> None:
    """The build's, or one made now from the warehouse."""
    keys = value["index_id"], value["period"]
    query = "select * from main_work.int_reviews where index_id = ? and period = ?"
    found = rows_of(connection, query, *keys)
    if not found:
        relations = dict(connection.sql("from main_work.int_review_tables").fetchall())
        found = review(Tables(DuckDBRows(connection), relations), *keys).to_pylist()
    for one in found:
        for table in tables_of(one):
            say(f"\n{table.title}:")
            say_table(table.header, table.rows)
            if table.note:
                say(table.note)
        for plot in plots_of(one):
            say(f"\n{plot.title}. Boxes hold half of the records, and lines 96%:")
            _say_plot(plot)


def _say_plot(plot: Plot) -> None:
    def at(place: float) -> int:
        return round(place * (_PLOT_WIDTH - 1))

    axis = ["."] * _PLOT_WIDTH
    for place, text in plot.ticks:
        start = min(max(at(place) - len(text) // 2, 0), _PLOT_WIDTH - len(text))
        axis[start : start + len(text)] = text
    rows = []
    for box in plot.boxes:
        low, lower, middle, upper, high = map(at, box.places)
        line = ["."] * _PLOT_WIDTH
        line[low : high + 1] = "-" * (high - low + 1)
        line[lower : upper + 1] = "=" * (upper - lower + 1)
        line[middle] = "|"
        rows.append([box.label, box.middle_half, "".join(line)])
    say_table([plot.by, ">middle half", "".join(axis)], rows)
