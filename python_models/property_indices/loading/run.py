"""Load everything that a build reads, in order: settings, definitions, then files."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pyarrow as pa

from property_indices import __version__
from property_indices.common.errors import InputError
from property_indices.common.text import sql_name
from property_indices.definitions.catalogue import read_catalogue, require_enabled
from property_indices.definitions.fields import Fields
from property_indices.definitions.settings import Settings, parse_settings
from property_indices.loading.context import FILES_SCHEMA, Load
from property_indices.loading.database_tables import fetch_tables
from property_indices.loading.definition_tables import write_definitions
from property_indices.loading.folder import InputFolder
from property_indices.loading.kept_bases import keep_bases
from property_indices.loading.kept_windows import keep_windows
from property_indices.loading.limits import load_limits
from property_indices.loading.on_spark import refuse_methods, start_spark
from property_indices.loading.records import load_records
from property_indices.loading.rule_changes import load_rule_changes
from property_indices.loading.segment_counts import refuse_too_many_places
from property_indices.loading.steps import run_steps
from property_indices.releases.owner import require_owner
from property_indices.releases.register import holds_warehouse
from property_indices.spark import running


def load_input(
    session: duckdb.DuckDBPyConnection, host_records: duckdb.DuckDBPyRelation
) -> pa.Table:
    """Replace the input tables, and return how each file was read.

    A fault in the input comes back as one row with a `problem`, which the model's post-hook
    raises. dbt would bury an exception from here in a traceback.
    """
    [(written,)] = session.execute("select getvariable('property_indices_loader')").fetchall()
    brief = json.loads(written)
    given, schema = json.dumps(brief["vars"]), brief["input_schema"]
    try:
        settings = parse_settings(given)
        # A cursor of its own commits as it goes, outside dbt's transaction.
        with session.cursor() as connection:
            if not brief["is_empty"] or holds_warehouse(settings.output_dir, connection):
                require_owner(settings.output_dir, brief["target"])
            if brief["is_empty"]:
                files = _load_nothing(connection, schema, settings).files
            else:
                start_spark(connection, schema, settings)
                files = load_tables(connection, schema, given, host_records.sql_query()).files
    except InputError as error:
        files = [{"problem": str(error)}]
    return pa.Table.from_pylist(files, FILES_SCHEMA)


def _load_nothing(connection: duckdb.DuckDBPyConnection, schema: str, settings: Settings) -> Load:
    """For `dbt build --empty`: check the definitions, and make the tables from an empty folder."""
    require_enabled(read_catalogue(settings), settings.methods)
    with TemporaryDirectory() as folder:
        given = json.dumps({"data_dir": folder, "output_dir": str(Path(folder, "output"))})
        return load_tables(connection, schema, given, may_be_empty=True)


def load_tables(
    connection: duckdb.DuckDBPyConnection,
    schema: str,
    given: str,
    host: str | None = None,
    *,
    check_in: Path | None = None,
    may_be_empty: bool = False,
) -> Load:
    """Replace the input tables in `schema`. `given` is the vars, and `host` a query of records.

    A check gives `check_in`, a folder of its own: it writes nothing to the output folder.
    """
    settings = parse_settings(given)
    catalogue = read_catalogue(settings)
    require_enabled(catalogue, settings.methods)
    if catalogue.min_public_records and "min_public_records" not in settings.model_fields_set:
        settings = settings.model_copy(update={"min_public_records": catalogue.min_public_records})
    folder, is_check = InputFolder(settings, catalogue, check_in), check_in is not None
    fields, remote = Fields([], {}), running.current()
    load = Load(connection, schema, settings, catalogue, folder, fields, host, remote, is_check)
    refuse_methods(load)
    if not settings.databases_from:
        fetch_tables(folder.databases, folder.fetched)
    connection.execute(f"create schema if not exists {sql_name(schema)}")
    load.fields = Fields(catalogue.entries, load_limits(load))
    keep_windows(load)
    keep_bases(load)
    write_definitions(load)
    run_steps(load)
    available = load_records(load)
    read = {file["file"] for file in load.files}
    if not (may_be_empty or any(file["kind"] != "reference" for file in load.files)):
        raise InputError(
            f"{folder.root}: there is no input in this folder. Put CSV, Excel or Parquet files of "
            "records there, or name the folder that has them."
            + "".join(f"\n{text}" for text in folder.unread(read))
        )
    load.fields.check(available, catalogue.file)
    refuse_too_many_places(load)
    load_rule_changes(load)
    read = {file["file"] for file in load.files}
    load.notices += folder.unread(read) + folder.namesakes(read)
    load.write("notices", [{"message": text} for text in load.notices])
    row = dict(settings) | {
        "is_routine": settings.publish or settings.strict or "as_of" in settings.model_fields_set,
        "is_synthetic": catalogue.is_synthetic,
        "product_version": __version__,
        "publish_to": catalogue.publish_to and catalogue.publish_to.model_dump_json(),
        "settings": settings.model_dump_json(),
        "table_files": [file.name for file in folder.files if file.is_table],
    }
    load.write("settings", [row])
    return load
