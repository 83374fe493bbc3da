"""The layouts of the files in `panel/` and `appraisals/`, and the SQL that reads one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from property_indices.common.errors import did_you_mean
from property_indices.common.text import fold, sql_text
from property_indices.definitions.expressions.values import NO_TEXT
from property_indices.loading.folder import InputFile
from property_indices.loading.selection import Selection, names_in
from property_indices.reading.model import HeaderNotFound, Kind, NoTable, Table
from property_indices.reading.tables import open_table

# Money is summed as decimals, which hold no more than this.
_LARGEST = 1e18


@dataclass(frozen=True)
class ValuationLayout:
    folder: str
    # The column that dates a row. `date` and `period` stand in for each other.
    when: str
    texts: tuple[str, ...]
    # A file needs at least one of these.
    prices: tuple[str, ...]
    optional: tuple[str, ...]

    @property
    def numbers(self) -> tuple[str, ...]:
        return (*self.prices, *self.optional)

    @property
    def description(self) -> str:
        needed = ", ".join((self.when, *self.texts, *self.prices))
        return f"{needed}, and optionally {', '.join(self.optional)}"

    def renames(self, header: Sequence[str]) -> dict[str, str]:
        """The header's own spelling of each column, such as `market value`."""
        cells = {cell.replace(" ", "_"): cell for cell in header}
        found = {name: cells[name] for name in (*self.texts, *self.numbers) if name in cells}
        dated = [name for name in (self.when, "date", "period") if name in cells]
        return found | ({self.when: dated[0]} if dated else {})

    def names(self, header: Sequence[str], file: InputFile) -> set[str]:
        return names_in(tuple(header), file) | set(self.renames(header))

    def missing(self, header: Sequence[str], file: InputFile) -> list[str]:
        names = self.names(header, file)
        missing = [name for name in (self.when, *self.texts) if name not in names]
        return missing if names & set(self.prices) else [*missing, " or ".join(self.prices)]


PANEL = ValuationLayout(
    "panel",
    "period",
    ("city", "community", "category", "valuer"),
    ("market_value", "monthly_rent", "market_value_per_sqm", "monthly_rent_per_sqm"),
    ("net_initial_yield", "rent_free_months", "lease_years"),
)
APPRAISALS = ValuationLayout(
    "appraisals", "date", ("property_id",), ("value",), ("capex", "receipts", "net_income")
)


def open_valuations(file: InputFile, layout: ValuationLayout) -> Table:
    try:
        return open_table(
            file.path, file.name, file.options, lambda row: not layout.missing(row, file)
        )
    except HeaderNotFound as error:
        missing = layout.missing([fold(cell) for cell in error.header], file)
        raise NoTable(
            f"{file.name}: there is no column {', '.join(missing)}. Its header is: "
            f"{', '.join(error.header)[:1500]}. Give it the columns {layout.description}, or map "
            "its own under `columns:` in `sources:`."
        ) from None


def near_misses(file: Selection, layout: ValuationLayout) -> list[str]:
    """A misspelt optional column would otherwise count as blank in silence."""
    absent = [name for name in layout.numbers if not file.has(name)]
    taken = {*file.renames.values(), *map(fold, file.file.source.columns.values())}
    return [
        f"{file.file.name}: the column '{cell}' is not read. {hint}"
        for cell in sorted(set(file.header) - taken)
        if (hint := did_you_mean(cell, absent, cutoff=0.75))
    ]


def valuation_columns(
    file: Selection, layout: ValuationLayout, attributes: Mapping[str, list[str]]
) -> dict[str, str]:
    """SQL for each column of a row. `attributes` has the definitions' labels and numbers."""
    when = file.value(layout.when, Kind.PERIOD)
    reported = file.value("reported_date", Kind.DATE)
    numbers = {name: file.value(name, Kind.NUMBER) for name in layout.numbers}
    signs = f"list_distinct([{', '.join(value.currency for value in numbers.values())}])"
    faults = [
        "row_problem",
        *(
            f"{sql_text(f'{name} is ')} || {value.bad}"
            for name, value in {layout.when: when, "reported_date": reported, **numbers}.items()
        ),
        *(
            f"case when abs({value.sql}) >= {_LARGEST} then '{name} is too large' end"
            for name, value in numbers.items()
        ),
        f"case when len({signs}) > 1 then 'its amounts are in different currencies' end",
    ]
    bad_date = f"coalesce({when.bad}, {reported.bad})"
    labels = [file.text(name) for name in attributes["label"]]
    ranged = [
        "null" if name == "date" else file.value(name, Kind.NUMBER).sql
        for name in attributes["number"]
    ]
    return {
        "input": sql_text(layout.folder),
        "line": "line",
        "sheet": "sheet",
        "row_problem": f"coalesce({', '.join(faults)})",
        "row_fault": f"case when {bad_date} is null then row_fault else 'date' end",
        "period": when.sql,
        "reported_date": reported.sql,
        "currency": f"coalesce({signs}[1], upper(trim({file.text('currency')})))",
        **{name: file.text(name) for name in ("market", *layout.texts)},
        **{name: value.sql for name, value in numbers.items()},
        "yield_text": file.text("net_initial_yield") if layout is PANEL else NO_TEXT,
        "labels": f"cast([{', '.join(labels)}] as varchar[])",
        "numbers": f"cast([{', '.join(ranged)}] as double[])",
    }
