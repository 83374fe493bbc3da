"""The records of a period, and the path of one of them."""

from property_indices.cli.explain.warehouse import Connection, Row, audit_rows, rows_of
from property_indices.cli.terminal import figure, say, say_table
from property_indices.common.errors import InputError
from property_indices.common.text import tidy

# A valuer's return or an appraisal is audited, but is no row of `records`.
_AUDITED = """
    select audit.*, records.* exclude (file, sheet, line, record_id)
    from main.observation_audit as audit
    left join main.records
        on audit.file = records.file and audit.line = records.line
        and audit.sheet is not distinct from records.sheet
    where audit.index_id = ?
"""
_IN_FILE_ORDER = "audit.file, audit.sheet, audit.line"


def say_derivations(connection: Connection) -> None:
    query = """
        select steps.name, steps.expression, max(files.matched_share) as share
        from main_input.derivations as steps
        left join input_files as files on steps.name = files.file and steps.join_bit is not null
        where not steps.is_layouts
        group by all order by max(steps.position), 1, 2
    """
    if steps := rows_of(connection, query):
        say("\nColumns that the records were given:")
    for step in steps:
        found = "" if step["share"] is None else f". {step['share']:.1%} of them found a row"
        say(f"  {step['name']}: {tidy(step['expression'])}{found}")


def _say_own_derivations(connection: Connection, row: Row) -> None:
    query = """
        select steps.name, steps.expression, records.joined_bits & steps.join_bit as found
        from main_input.derivations as steps
        inner join main_work.stg_input__files as files on steps.file_key = files.file_key
        inner join main_input.records as records on steps.file_key = records.file_key
        where files.file = ? and records.line = ? and records.sheet is not distinct from ?
        order by steps.position
    """
    if steps := audit_rows(connection, query, row["file"], row["line"], row["sheet"]):
        say("\nIts columns were worked out in this order:")
    for step in steps:
        found = {None: "", 0: ". It found no row"}.get(step["found"], ". It found a row")
        say(f"  {step['name']}: {tidy(step['expression'])}{found}")


def say_records(connection: Connection, value: Row, limit: int) -> None:
    keys = (value["index_id"], value["period"])
    counts = audit_rows(
        connection,
        "select reason, count(*) as records from main.observation_audit "
        "where index_id = ? and period = ? group by reason order by reason is not null, 2 desc, 1",
        *keys,
    )
    if not counts:
        say(f"\nNo row of a records file counts here. Observations: {value['observations']}.")
        return
    say(f"\nRecords dated in {value['period']}:")
    say_table(
        ["outcome", ">records"],
        ((row["reason"] or "used", f"{row['records']:,}") for row in counts),
    )
    for title, is_used in (("Used", True), ("Left out", False)):
        total = sum(row["records"] for row in counts if (row["reason"] is None) == is_used)
        if not total:
            continue
        # Rows of other markets and kinds are many and say little, so they come last.
        rows = audit_rows(
            connection,
            f"{_AUDITED} and audit.period = ? and (audit.reason is null) = ? "
            f"order by audit.reason = 'out_of_scope', {_IN_FILE_ORDER} limit {limit or total}",
            *keys,
            is_used,
        )
        part = f" ({len(rows)} of {total:,}; --limit 0 lists all)" if len(rows) < total else ""
        say(f"\n{title}{part}:")
        say_table(
            ["file:line", "sheet", "record_id", "date", ">price", ">m²", "reason", "detail"],
            (
                [
                    f"{row['file']}:{row['line']}",
                    *(row[name] for name in ("sheet", "record_id", "date")),
                    *(figure(row[name], ",.0f") for name in ("price", "area_sqm")),
                    *(row[name] for name in ("reason", "detail")),
                ]
                for row in rows
            ),
        )


def follow(connection: Connection, index_id: str, record: str, period: str | None) -> None:
    rows = audit_rows(
        connection,
        f"{_AUDITED} and audit.record_id = ? order by {_IN_FILE_ORDER}",
        index_id,
        record,
    )
    file, _, line = record.rpartition(":")
    if not rows and line.isdecimal():
        query = f"{_AUDITED} and audit.file = ? and audit.line = ? order by {_IN_FILE_ORDER}"
        rows = audit_rows(connection, query, index_id, file, int(line))
    if not rows:
        raise InputError(
            f"{index_id} read no record '{record}'. Give a record_id, or a file and line such as "
            "sales.csv:12."
        )
    told = {"index_id", "file", "line", "period", "reason", "detail"}
    told |= {"exclusion", "exclusion_detail"}
    for position, row in enumerate(rows):
        outcome = f"left out of {index_id} as {row['reason']}"
        if row["reason"] is None:
            outcome = f"used by {index_id} in {row['period']}"
        detail = f" ({row['detail']})" if row["detail"] else ""
        say("\n" * bool(position) + f"{row['file']}, line {row['line']}: {outcome}{detail}")
        if period and row["period"] not in (None, period):
            say(f"It is dated in {row['period']}, not in {period}.")
        fields = {name: cell for name, cell in row.items() if name not in told}
        fields |= fields.pop("attributes", None) or {}
        say_table(
            ["column", "value"],
            (
                (name, f"{cell:.12g}" if isinstance(cell, float) else cell)
                for name, cell in fields.items()
                if cell is not None
            ),
        )
        _say_own_derivations(connection, row)
