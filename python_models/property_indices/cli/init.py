"""`propindex init`: write a first `indices.yml` from what the files hold."""

from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from property_indices.cli.guessing.draft import Entry, comment, inline, section
from property_indices.cli.guessing.dubai import fit_dubai
from property_indices.cli.guessing.indices import main_index, repeat_sales
from property_indices.cli.guessing.model import Model
from property_indices.cli.guessing.scope import Scope
from property_indices.cli.guessing.sources import Sources
from property_indices.cli.terminal import say
from property_indices.common.errors import InputError
from property_indices.common.text import command_line
from property_indices.definitions.catalogue import resolve
from property_indices.definitions.fields import Fields
from property_indices.definitions.settings import Settings
from property_indices.loading.context import Load
from property_indices.loading.database_tables import fetch_tables
from property_indices.loading.folder import InputFolder
from property_indices.loading.layouts import own_layouts

_HEADING = (
    "Written by `propindex init` from the names and values in the files. These are guesses: read "
    "them, and change what is wrong. Only the files that sources names are read as records: when "
    "you add one, check that it fits a pattern there."
)


def write_first_config(data_dir: Path, database: dict[str, str] | None = None) -> None:
    """`database` has the keys of a source that takes the place of the folder's records."""
    # An output folder that can't be the input's: nothing is built here.
    settings = Settings(data_dir=data_dir, output_dir=data_dir / ".none")
    if existing := settings.config_file:
        raise InputError(f"{existing} exists, and init never overwrites. Edit it, or move it away.")
    catalogue = resolve({"sources": database or []}, "init")
    with (
        TemporaryDirectory() as scratch,
        duckdb.connect(Path(scratch, "init.duckdb"), config={"memory_limit": "1GB"}) as connection,
    ):
        folder = InputFolder(settings, catalogue, Path(scratch))
        fetch_tables(folder.databases, folder.fetched)
        sources = Sources(Load(connection, "main", settings, catalogue, folder, Fields([], {})))
        sources.read()
        families = ["cyprus"] if folder.tables_in("panel") else []
        indices = _own_indices(sources, families) if sources.groups else []
        indices += fit_dubai(connection) if sources.register.files else ()
    if folder.tables_in("appraisals"):
        entry = Entry()
        entry.set("id", "portfolio", "The total return of the valuations in appraisals/.")
        entry.set("method", "appraisal")
        indices.append((entry, "portfolio: quarterly, total return"))
    findings = sources.warnings
    passed_over = [
        f"Left out {name}: {why.removesuffix('.')}." for name, why in sources.passed_over.items()
    ]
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
    if doubts := [
        doubt
        for name, found in sources.doubts.items()
        if name not in sources.passed_over
        for doubt in found
    ]:
        say("\nThe build will stop until you settle this, at CHOOSE ONE in the file:")
        for doubt in doubts:
            say(f"  {doubt}")
    say(f"Next: {command_line('build', data_dir)}")


def _own_indices(sources: Sources, families: list[str]) -> list[tuple[Entry, str]]:
    """Adds to `families` the one that takes a part of the user's records."""
    rows, roles = sources.usable_rows(), [group.roles for group in sources.groups]
    shipped = ["dubai"] * bool(sources.register.files)
    if sources.load.folder.reference("stock") and (rows.market == "nigeria").any():
        families.insert(0, "nigeria")
        shipped.append("nigeria")
    area = "area_sqft" if any(one.has("area_sqft") for one in roles) else "area_sqm"
    ages, indices = [age for one in roles for age in one.ages], []
    for deal in ("sale", "rent"):
        if (own := rows[(rows.deal == deal) & ~rows.market.isin(shipped)]).empty:
            continue
        where = {"deal": deal != "sale" and deal, "market": shipped and {"not": shipped}}
        scope = Scope(own, {key: value for key, value in where.items() if value}, sources.scale)
        model = Model(scope, area, ages)
        indices.append(main_index(model, deal, area))
        indices += repeat_sales(scope) if deal == "sale" else []
        used = {*model.terms, *scope.where, *(one.name for one in model.places)}
        for one in roles:
            plots = scope.derive if ages[:1] == one.ages[:1] else {}
            wanted = used | {*ages[: len(plots)]}
            one.derive |= {
                name: one.offered[name] for name in one.offered if name in wanted
            } | plots
    return indices
