"""Replace `current/`, the folder that BI tools read."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from property_indices.publishing.disk import exchange, remove, sync, sync_tree
from property_indices.publishing.exports import write_table
from property_indices.publishing.outcome import warnings_query, write_outcome
from property_indices.publishing.public import PUBLIC, WORKBOOK, write_public
from property_indices.publishing.sdmx import write_sdmx
from property_indices.publishing.workbook import write_workbook
from property_indices.report.build import Build
from property_indices.report.page import write_report
from property_indices.spark import running
from property_indices.spark.address import is_here

SYNTHETIC_NOTICE = "These figures come from synthetic data. They describe no real market.\n"
_OLD = ".current.old"


def draft_current(build: Build, draft: Path) -> None:
    queries = {
        name: f"select * from {build.relations[name]} order by all" for name in build.exports
    }
    if "revaluations" in queries:
        # A loan book keeps the order of its file, and may be too large to sort twice.
        queries["revaluations"] = f"select * from {build.relations['revaluations']}"
    if "index_vintages" in queries:
        # Those of earlier releases are many, and were loaded in order from files that are in order.
        vintages, day = build.relations["index_vintages"], f"date '{build.settings.as_of}'"
        queries["index_vintages"] = (
            f"from {vintages} where as_of < {day} "
            f"union all (from {vintages} where as_of = {day} order by all)"
        )
    queries["warnings"] = warnings_query(build)
    # The records of a cluster stay there.
    remote = running.current()
    if build.settings.export_records and (not remote or is_here(remote.address, remote.root)):
        queries["index_records"] = f"select * from {build.relations['index_records']}"
    # DuckDB writes the tables on one core while Python writes the pages on another.
    with build.connection.cursor() as cursor, ThreadPoolExecutor(1) as pool:
        tables = [
            pool.submit(write_table, cursor, query, draft, name) for name, query in queries.items()
        ]
        _write_pages(build, draft)
        for table in tables:
            table.result()
    write_outcome(build, draft)
    for folder in (draft, draft / PUBLIC) if build.is_synthetic else ():
        (folder / "SYNTHETIC.txt").write_text(SYNTHETIC_NOTICE)
    sync_tree(draft)


def _write_pages(build: Build, draft: Path) -> None:
    write_sdmx(build, draft)
    write_report(build, draft / "report.html")
    write_workbook(build, draft / WORKBOOK)
    write_public(build, draft / PUBLIC)


def replace_current(output_dir: Path, draft: Path) -> None:
    """In one step where the system can, and else in two, between which a kill is mended."""
    current = output_dir / "current"
    try:
        if not (current.exists() and exchange(draft, current)):
            if current.exists():
                current.rename(output_dir / _OLD)
            draft.rename(current)
        sync(output_dir)
    finally:
        recover_current(output_dir)


def recover_current(output_dir: Path) -> None:
    old, current = output_dir / _OLD, output_dir / "current"
    if old.exists() and not current.exists():
        old.rename(current)
    remove(old)
