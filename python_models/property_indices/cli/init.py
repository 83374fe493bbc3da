"""`propindex init`: write a first `indices.yml` from what the files hold."""

from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from property_indices.cli.guessing.deals import Deals, losses
from property_indices.cli.guessing.draft import Entry, comment, inline, section
from property_indices.cli.guessing.dubai import fit_dubai
from property_indices.cli.guessing.own_index import Columns, define_indices
from property_indices.cli.guessing.sources import Sources
from property_indices.cli.terminal import say
from property_indices.common.errors import InputError
from property_indices.common.text import command_line
from property_indices.definitions.catalogue import resolve
from property_indices.definitions.fields import Fields
from property_indices.definitions.settings import Settings
from property_indices.loading.context import Load
from property_indices.loading.folder import InputFolder
from property_indices.loading.layouts import own_layouts

_HEADING = (
    "Written by `propindex init` from the names and values in the files. These are guesses: read "
    "them, and change what is wrong. Only the files that sources names are read as records: when "
    "you add one, check that it fits a pattern there."
)


def write_first_config(data_dir: Path) -> None:
    # An output folder that can't be the input's: nothing is built here.
    settings = Settings(data_dir=data_dir, output_dir=data_dir / ".none")
    if existing := settings.config_file:
        raise InputError(f"{existing} exists, and init never overwrites. Edit it, or move it away.")
    catalogue = resolve(None, "indices.yml")
    folder = InputFolder(settings, catalogue)
    with (
        TemporaryDirectory() as scratch,
        duckdb.connect(Path(scratch, "init.duckdb"), config={"memory_limit": "1GB"}) as connection,
    ):
        sources = Sources(Load(connection, "main", settings, catalogue, folder, Fields([], {})))
        sources.read(folder.records())
        families = _families(sources, folder)
        indices = _indices(sources, folder, families)
        findings = (losses(connection) if sources.groups else []) + sources.warnings
    passed_over = [f"Left out {name}: {why}." for name, why in sources.passed_over.items()]
    seen = (file for file in folder.files if file.folder and file.is_known_kind)
    layouts = (layout.file for layout in own_layouts(folder.files))
    passed_over += folder.unread({file.name for file in (*folder.records(), *seen, *layouts)})
    if not (indices or families):
        raise InputError(
            "\n".join(
                [
                    f"{data_dir}: no file holds deals that init can make out, so it wrote nothing.",
                    *passed_over,
                    *findings,
                ]
            )
            + "\nAn index needs a CSV, Excel or Parquet file with a date and a price in each row."
        )
    lines = [*comment(_HEADING), ""]
    lines += [line for text in (*passed_over, *findings) for line in comment(text)]
    if all("synthetic" in file.name.lower() for file in folder.records() or folder.files):
        lines += ["# The files' names say so. Every output will too.", "synthetic: true", ""]
    lines += section("sources", sources.entries())
    lines += [f"include: {inline(families)}", ""] if families else []
    lines += section("indices", (entry for entry, _ in indices))
    path = data_dir / "indices.yml"
    with path.open("x", encoding="utf-8") as file:
        file.write("\n".join(lines))

    say(f"Wrote {path}, with:")
    for text in [*(text for _, text in indices), *(f"the family {name}" for name in families)]:
        say(f"  {text}")
    for text in (*passed_over, *findings):
        say(text)
    if checks := sum("# Check:" in line for line in lines):
        say(f"Read the {checks} comment{'s' * (checks > 1)} marked Check in it.")
    if doubts := [doubt for found in sources.doubts.values() for doubt in found]:
        say("\nThe build will stop until you settle this, at CHOOSE ONE in the file:")
        for doubt in doubts:
            say(f"  {doubt}")
    say(f"Next: {command_line('build', data_dir)}")


def _families(sources: Sources, folder: InputFolder) -> list[str]:
    """The shipped families, other than Dubai's, whose own tables are in the folder."""
    families = []
    if sources.groups and folder.reference("stock"):
        query = "select 1 from deals where market = 'nigeria' limit 1"
        families += ["nigeria"] if sources.load.connection.sql(query).fetchall() else []
    return families + (["cyprus"] if folder.tables_in("panel") else [])


def _indices(sources: Sources, folder: InputFolder, families: list[str]) -> list[tuple[Entry, str]]:
    connection = sources.load.connection
    indices: list[tuple[Entry, str]] = []
    if sources.groups:
        markets = ["dubai"] * bool(sources.register) + ["nigeria"] * ("nigeria" in families)
        roles = [role for group in sources.groups for role in group.roles.columns]
        area = "area_sqft" if "area_sqft" in roles else "area_sqm"
        deals = Deals(connection, [name for group in sources.groups for name in group.names])
        columns = Columns(sources.uses, sources.left_out, area, markets, deals.links_properties)
        for deal in ("sale", "rent"):
            indices += define_indices(connection, deal, columns)
    if sources.register:
        indices += fit_dubai(connection)
    if folder.tables_in("appraisals"):
        entry = Entry()
        entry.set("id", "portfolio", "The total return of the valuations in appraisals/.")
        entry.set("method", "appraisal")
        indices.append((entry, "portfolio: quarterly, total return"))
    return indices
