"""Load every file of records into one table."""

import csv
from collections.abc import Container, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from property_indices.common.columns import DISTANCES, FROM_BUILDINGS, MEASURES
from property_indices.common.errors import InputError
from property_indices.common.resources import project_dir
from property_indices.common.text import fold, sql_name, sql_text
from property_indices.definitions.expressions.values import NO_TEXT
from property_indices.loading.context import Load
from property_indices.loading.corrections import (
    Amendments,
    read_corrections,
    report_corrections,
    write_corrections,
)
from property_indices.loading.editions import settle_editions
from property_indices.loading.enrichment import Enrichment
from property_indices.loading.folder import InputFile
from property_indices.loading.holdings import load_holdings
from property_indices.loading.layouts import Laid, LayoutFile
from property_indices.loading.on_spark import SparkTable, send_records
from property_indices.loading.recognition import Opened, Recogniser
from property_indices.loading.record_query import (
    STORED,
    profile_key,
    record_columns,
    shared_constants,
    stored_records,
    table_columns,
)
from property_indices.loading.segment_counts import refuse_ids_as_segments
from property_indices.loading.selection import Selection
from property_indices.reading.fingerprints import sha256
from property_indices.reading.model import FileFacts, HeaderNotFound, NoTable

_ALWAYS = {"deal", "evidence", "arms_length", "reported_date", "classified_by"}
_NOTES = ("readme", "read me", "licence", "license", "notes", "changelog")
_UNCORRECTED = {"is_withdrawn": "false", "correction": NO_TEXT}
_DERIVATIONS = {
    "file_key": "integer",
    "position": "integer",
    "name": "varchar",
    "expression": "varchar",
    # For a join, its bit in a record's `joined_bits`.
    "join_bit": "integer",
    "is_layouts": "boolean",
}


@dataclass(frozen=True)
class _Planned:
    """A file whose header has been read, with the SQL for each column of its records."""

    opened: Opened
    selection: Selection
    columns: dict[str, str]

    @property
    def listed(self) -> str:
        return ", ".join(f"{sql} as {sql_name(name)}" for name, sql in self.columns.items())


def load_records(load: Load) -> set[str]:
    """Make `records` and `holdings`, and return the names of the input's columns."""
    enrichment = Enrichment(load)
    recogniser = Recogniser(load.folder.files, load.catalogue.derive, enrichment.joined_names)
    tables = enrichment.files | {
        layout.place_of(join) for layout in recogniser.own_layouts for join in layout.keys.joins
    }
    name, remote = load.settings.records_table, load.remote
    table = SparkTable(load, remote, name) if remote and name else None
    with _host_files(load, recogniser, table) as hosted:
        files = [*hosted, *(file for file in load.folder.records() if file.name not in tables)]
        opened = [one for file in files if (one := _open(load, recogniser, file))]
        selections = [select(one, enrichment) for one in opened]
        available = _available(load, selections, enrichment) if opened else set()
        corrections = read_corrections(load, available)
        plans, amended = [], list[Amendments]()
        for one, selection in zip(opened, selections, strict=True):
            amendments = enrichment.amendments(selection, corrections) if corrections.rows else None
            scope, joined_bits = enrichment.apply(selection, amendments)
            columns = record_columns(selection, scope, load) | {"joined_bits": joined_bits}
            columns |= amendments.columns if amendments else _UNCORRECTED
            amended += [amendments] if amendments else []
            if one.table.format in ("csv", "parquet"):
                columns["sheet"] = NO_TEXT
            plans.append(_Planned(one, selection, columns))
        write_corrections(load, corrections)
        enrichment.write_tables()
        constants = shared_constants([plan.columns for plan in plans])
        key = profile_key(_has_geography(load), _markets_with_subtypes(load))
        file_keys, there = [], None
        if table:
            first = plans.pop(0)
            file_keys = [load.log(hosted[0], "records", first.opened.layout_name, table.facts)]
            there = table.records(first.selection, first.columns, file_keys[0], key)
        file_keys += _fill(load, plans, constants, key)
    editions = {
        key: one.file.name
        for key, one in zip(file_keys, opened, strict=True)
        if one.layout and one.layout.keys.editions
    }
    # A check reads only the start of each file.
    if len(editions) > 1 and not load.is_check:
        settle_editions(load, stored_records(load, constants), editions)
    if remote:
        send_records(load, remote, there, table.count if table else 0)
    refuse_ids_as_segments(load)
    enrichment.report()
    if corrections.rows:
        report_corrections(load, corrections, dict(zip(file_keys, amended, strict=True)))
    _write_derivations(load, dict(zip(file_keys, opened, strict=True)))
    for layout in recogniser.own_layouts:
        _log_layout(load, layout)
    load_holdings(load, selections, available)
    return available


def select(opened: Opened, enrichment: Enrichment) -> Selection:
    file, header, layout = opened.file, opened.table.header, opened.layout
    if layout is None:
        return Selection(file, header)
    return Laid(file, header, layout, opened.form, partial(enrichment.joined_by_layout, layout))


def _open(load: Load, recogniser: Recogniser, file: InputFile) -> Opened | None:
    try:
        return recogniser.open(file)
    except NoTable as error:
        fault: InputError = error
        if isinstance(error, HeaderNotFound):
            is_prose = len(error.header) < 2 or file.stem.startswith(_NOTES)
            if file.name.lower().endswith(".txt") and is_prose and not file.source.files:
                load.folder.pass_over(file, "it is not a table")
                return None
            fault = recogniser.explain(error, file)
        load.folder.refuse(file, fault)
        return None


def _fill(load: Load, plans: list[_Planned], constants: Mapping[str, str], key: str) -> list[int]:
    """Store the records, and give the files' keys. `key` is the SQL of a profile's."""
    load.create(STORED, table_columns(constants))
    view = f"create or replace view {load.table('records')} as {stored_records(load, constants)}"
    load.connection.execute(view)
    file_keys = []
    for plan in plans:
        file, facts = plan.opened.file, _insert(load, plan, constants, key)
        file_keys.append(load.log(file, "records", plan.opened.layout_name, facts))
        if file.source.only_rows and facts.skipped_lines and not facts.rows:
            load.notices.append(
                f"{file.name}: none of its {facts.skipped_lines} rows has the values "
                "under `only_rows`. Check their spelling."
            )
    return file_keys


def _insert(load: Load, plan: _Planned, constants: Container[str], key: str) -> FileFacts:
    """The rows get the key of the next file to be logged."""
    stored = ", ".join(sql_name(name) for name in plan.columns if name not in constants)

    def statement(rows: str) -> str:
        return (
            f"insert into {load.table(STORED)} by name "
            f"select {stored}, {len(load.files) + 1} as file_key, {key} as profile_key "
            f"from (select {plan.listed} from ({rows}))"
        )

    return plan.selection.store(load.connection, plan.opened.table, statement)


def _available(load: Load, selections: list[Selection], enrichment: Enrichment) -> set[str]:
    """The files' columns, and those that defaults, look-ups and reference tables supply."""
    columns = _ALWAYS | enrichment.check(selections)
    for selection in selections:
        columns |= selection.names
        columns |= set(selection.layout.keys.derive if isinstance(selection, Laid) else ())
    if columns & {"area_sqm", "area_sqft"}:
        columns |= set(MEASURES)
    if "procedure" in columns:
        columns.add("procedure_kind")
    if "market" in columns:
        columns |= {"category", "grade"}
    if "city" in columns and load.folder.reference("stock"):
        columns.add("region")
    if load.folder.reference("buildings"):
        columns |= {*FROM_BUILDINGS, "grade"}
    if load.folder.reference("places"):
        columns |= set(DISTANCES)
    return columns


def _has_geography(load: Load) -> bool:
    return bool(
        load.folder.reference("places") or load.folder.reference("zones", (".geojson", ".json"))
    )


def _markets_with_subtypes(load: Load) -> set[str]:
    with (project_dir() / "seeds" / "subtypes.csv").open(encoding="utf-8", newline="") as seed:
        rows = [*csv.DictReader(seed), *load.rows(f"select market from {load.table('subtypes')}")]
    return {fold(row["market"]) for row in rows}


def _write_derivations(load: Load, files: dict[int, Opened]) -> None:
    """The steps behind each file's records, in order, for `propindex explain`."""
    shared: list[tuple[str, str, int | None]] = [
        (join.file, f"joined by {', '.join(join.keys) or 'date'}", 1 << at)
        for at, join in enumerate(load.catalogue.joins)
    ]
    shared += [(name, text, None) for name, text in load.catalogue.derive.items()]
    rows = []
    for file_key, opened in files.items():
        source = opened.file.source
        laid = opened.layout.keys.derive.items() if opened.layout else ()
        own = [step for step in laid if step[0] not in (*source.columns, *source.constants)]
        steps = [*((*step, None) for step in (*own, *source.derive.items())), *shared]
        rows += [(file_key, at, *step, at < len(own)) for at, step in enumerate(steps)]
    load.write(
        "derivations", (dict(zip(_DERIVATIONS, row, strict=True)) for row in rows), _DERIVATIONS
    )


def _log_layout(load: Load, layout: LayoutFile) -> None:
    """A file that is logged is kept in releases."""
    facts = FileFacts("yaml", None, None, None, None, None, 0, 0, sha256(layout.file.path))
    load.log(layout.file, "reference", "layout", facts)


@contextmanager
def _host_files(
    load: Load, recogniser: Recogniser, table: SparkTable | None
) -> Iterator[list[InputFile]]:
    """The host project's model as a Parquet file, so that it is read like any other input."""
    if table:
        with table.stand_in() as path:
            yield [_hosted(load, recogniser, path, table.name, "table that records_table")]
        return
    if not (load.host_records and load.settings.records_model):
        yield []
        return
    name = load.settings.records_model
    with TemporaryDirectory() as folder:
        path = Path(folder, "records.parquet")
        load.connection.execute(f"copy ({load.host_records}) to {sql_text(str(path))}")
        yield [_hosted(load, recogniser, path, name, "model that records_model")]


def _hosted(load: Load, recogniser: Recogniser, path: Path, name: str, what: str) -> InputFile:
    file = load.folder.host_file(path, name)
    try:
        recogniser.open(file)
    except HeaderNotFound as error:
        raise InputError(
            f"{name}: the {what} names needs the columns date and price. "
            f"It has: {', '.join(error.header)}"
        ) from None
    return file
