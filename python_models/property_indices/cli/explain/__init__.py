"""`propindex explain`: the records behind one value, and why it moved."""

from pathlib import Path

from property_indices.cli.explain.records import follow, say_derivations, say_records
from property_indices.cli.explain.review import say_review
from property_indices.cli.explain.value import (
    find_value,
    label_of,
    say_factors,
    say_freeze,
    say_value,
)
from property_indices.cli.explain.warehouse import audit_on_spark, open_warehouse, rows_of
from property_indices.cli.terminal import say
from property_indices.common.choices import choose


def explain_value(
    output: Path, index: str, period: str | None, record: str | None, limit: int
) -> None:
    with open_warehouse(output) as connection, audit_on_spark(connection):
        headlines = rows_of(connection, "select * from index_series where segment = 'all'")
        by_id = {row["index_id"]: row for row in headlines}
        series = by_id[choose(index, by_id, f"The build in {output} has no index")]
        if series["is_synthetic"]:
            say("These figures come from synthetic data.")
        if record is not None:
            follow(connection, series["index_id"], record, period and label_of(period))
            return
        value = find_value(connection, series["index_id"], period)
        say_value(series, value)
        say_freeze(connection, value)
        say_factors(connection, value)
        say_review(connection, value)
        say_derivations(connection)
        say_records(connection, value, limit)
