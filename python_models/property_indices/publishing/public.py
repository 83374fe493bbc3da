"""Write `public/`, the folder that may be given to anyone."""

from pathlib import Path

from property_indices.publishing.disclosure import TABLES, disclosed
from property_indices.publishing.exports import write_table
from property_indices.publishing.sdmx_message import write_sdmx_message
from property_indices.publishing.workbook import write_workbook
from property_indices.report import write_report
from property_indices.report.build import Build

PUBLIC = "public"
WORKBOOK = "indices.xlsx"

_README = """\
Property price indices{label}, from the records known on {as_of}

report.html            the figures with their charts, for reading
indices.xlsx           one sheet an index
*.csv, *.parquet       the same tables in two formats. index_values is the main one
index_values.sdmx.csv  SDMX-CSV, described by structure.sdmx.xml

An amount of money is blank if it rests on fewer than {least} records, or would let such an amount
be worked out from the others.
"""


def write_public(build: Build, folder: Path) -> bool:
    """Returns whether it has every series of the build."""
    folder.mkdir()
    with disclosed(build) as public:
        for name in TABLES:
            query = f"select * from {public.relations[name]} order by all"
            write_table(public.connection, query, folder, name)
        write_sdmx_message(public, folder / "index_values.sdmx.csv", folder / "structure.sdmx.xml")
        write_workbook(public, folder / WORKBOOK)
        write_report(public, folder / "report.html")
        counts = [one.rows("select count(*) from {index_series}") for one in (build, public)]
    text = _README.format(
        label=" (synthetic data)" if build.is_synthetic else "",
        as_of=build.settings.as_of,
        least=build.settings.min_public_records,
    )
    (folder / "README.txt").write_text(text, "utf-8", newline="\n")
    return counts[0] == counts[1]
