"""Write `public/`, the folder that may be given to anyone."""

from pathlib import Path

from property_indices.publishing.disclosure import disclosed
from property_indices.publishing.disclosure.names import exported
from property_indices.publishing.exports import write_table
from property_indices.publishing.sdmx import write_sdmx
from property_indices.publishing.workbook import write_workbook
from property_indices.report.build import Build
from property_indices.report.page import write_report

PUBLIC = "public"
WORKBOOK = "indices.xlsx"

_README = """\
Property price indices{label}, from the records known on {as_of}

report.html         the figures with their charts, for reading
indices.xlsx        one sheet an index
*.csv, *.parquet    the same tables in two formats. index_values is the main one
*.sdmx.csv          the values and the shares of weight, described by structure.sdmx.xml
"""
_PROTECTED = """
Figures are rounded, and counts are to the nearest five, so parts may not add up. A figure is blank
if it rests on fewer than {least} records, or would help to work out the price of a deal. One with a
date under held_since is as it was released then, since fewer than {least} of its records changed.
"""


def write_public(build: Build, folder: Path) -> None:
    folder.mkdir()
    with disclosed(build, folder.parent) as public:
        for name in public.exports:
            write_table(public.connection, f"{exported(public, name)} order by all", folder, name)
        write_sdmx(public, folder)
        write_workbook(public, folder / WORKBOOK)
        write_report(public, folder / "report.html")
    least = build.settings.min_public_records
    text = (_README + _PROTECTED * (least > 1)).format(
        label=" (synthetic data)" if build.is_synthetic else "",
        as_of=build.settings.as_of,
        least=least,
    )
    (folder / "README.txt").write_text(text, "utf-8", newline="\n")
