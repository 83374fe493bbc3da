"""Open a file of records, and tell its layout from how it begins."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches

from property_indices.common.columns import column_name
from property_indices.common.errors import InputError, suggest
from property_indices.common.text import fold, tidy
from property_indices.definitions.document import Description
from property_indices.definitions.expressions.compiler import Expression
from property_indices.definitions.layout import Form
from property_indices.loading.folder import InputFile
from property_indices.loading.layouts import (
    LayoutFile,
    cell_named,
    fits,
    own_layouts,
    renames,
    shipped_layouts,
)
from property_indices.loading.scopes import AsRecord, check_names
from property_indices.loading.selection import FILE_NAME, Selection, names_in, with_derived
from property_indices.reading.model import HeaderNotFound, Table
from property_indices.reading.partitions import partitions_of
from property_indices.reading.tables import open_table

OWN = "own"
_REQUIRED = ("date", "price")
_NAMING = {"record_id", "market", "source", "deal", "reported_date"}
_READING_KEYS = Description.model_fields.keys() - {"columns", "constants", "values", "derive"}
_ANY_FORM = Form.model_construct()


@dataclass(frozen=True)
class Opened:
    # Its source has the layout's keys for reading too.
    file: InputFile
    table: Table
    # None for the product's own columns.
    layout: LayoutFile | None = None
    form: Form = field(default_factory=Form.model_construct)

    @property
    def layout_name(self) -> str:
        return self.form.name or (self.layout.name if self.layout else OWN)


class Recogniser:
    """`derive` is the top-level one, and `joined` the joins' columns: they may give the price."""

    def __init__(
        self,
        files: Sequence[InputFile] = (),
        derive: Mapping[str, str] | None = None,
        joined: Collection[str] = (),
    ) -> None:
        self._files, self._derive, self._joined = files, derive or {}, set(joined)
        self.own_layouts = own_layouts(files)
        self._layouts = [*self.own_layouts, *shipped_layouts()]

    def open(self, file: InputFile) -> Opened:
        """Raises HeaderNotFound, which `explain` words, if the file is of no layout."""
        named = self._named(file)
        if named:
            file = _read_as(file, named, named.keys.header)
        folders = len(partitions_of(file.name, ()))

        def match(row: Sequence[str]) -> tuple[LayoutFile | None, Form] | None:
            for layout in [named] if named else self._candidates(file):
                for form in layout.forms:
                    if (
                        form.gives_way
                        and not named
                        and {*row, *file.source.columns} >= {*_REQUIRED}
                    ):
                        continue
                    if fits(form, row if form.has else row[: len(row) - folders]):
                        return layout, form
            if named and named.is_shipped and not file.source.header:
                return None
            return (named, _ANY_FORM) if not self._missing(row, file, named) else None

        table = open_table(file.path, file.name, file.options, lambda row: bool(match(row)))
        layout, form = match(table.header) or (None, _ANY_FORM)
        if layout is None:
            return Opened(file, table)
        runs_on = form.has and len(table.header) - folders > len(form.header) > 0
        runs_on = runs_on and fold(form.header[-1]) not in table.header
        read = _read_as(file, layout, form.header if form.first_row or runs_on else [])
        if read.options != file.options:
            is_header = (lambda _: True) if read.source.header else table.is_header
            table = open_table(file.path, file.name, read.options, is_header)
        return Opened(read, table, layout, form)

    def _named(self, file: InputFile) -> LayoutFile | None:
        name = file.source.layout
        if name is None or name == OWN:
            return None
        for layout in self._layouts:
            if fold(name) == layout.name or (name == layout.file.name and not layout.is_shipped):
                return layout
        if found := next((other for other in self._files if other.name == name), None):
            self.own_layouts.append(LayoutFile(found))
            self._layouts.append(self.own_layouts[-1])
            return self.own_layouts[-1]
        known = [layout.name for layout in self._layouts]
        raise InputError(
            f"{file.name}: `sources:` gives it the layout '{name}', and there is none of that "
            f"name. {suggest(name, known)} A layout of your own is layouts/NAME.yml in data_dir."
        )

    def _candidates(self, file: InputFile) -> list[LayoutFile]:
        """A user who maps the price has their own layout."""
        return [] if file.source.layout or "price" in file.source.columns else self._layouts

    def _missing(
        self, row: Sequence[str], file: InputFile, layout: LayoutFile | None = None
    ) -> list[str]:
        names = names_in(row, file)
        if _lists_deletions(names, file):
            return []
        if layout:
            names |= {name for name, cell in renames(layout, _ANY_FORM, row).items() if cell in row}
            names = with_derived(names | set(layout.keys.constants), layout.keys.derive)
            names = with_derived(names, file.source.derive)
        names = with_derived(names | (self._joined if "date" in names else set()), self._derive)
        return [name for name in _REQUIRED if name not in names]

    def explain(self, error: HeaderNotFound, file: InputFile) -> InputError:
        """Why a file isn't records, and what to do about it."""
        cells = [tidy(cell) for cell in error.header if cell.strip()]
        folded = tuple(map(fold, cells))
        shown = ", ".join(cells[:60])[:1500]
        for name, given in file.source.columns.items():
            if name in _REQUIRED and fold(given) not in folded:
                nearest = _nearest(fold(given), cells, cutoff=0.5)
                hint = f"Did you mean '{nearest}'? " if nearest else ""
                return InputError(
                    f"{file.name}: there is no column '{given}', which `sources:` maps to {name}. "
                    f"{hint}The header is: {shown}"
                )
        named = self._named(file)
        for layout in [named] if named else self._layouts:
            for form in layout.forms:
                missing = [name for name in form.has if not cell_named(name, folded)]
                if len(missing) * 2 < len(form.has):
                    return InputError(
                        f"{file.name}: it looks like the layout {form.name or layout.name}, but "
                        f"lacks the column {', '.join(missing)}. Download or save it again with "
                        "every column."
                    )
        if named:
            return InputError(
                f"{file.name}: it is not in the layout {named.name}, which `sources:` gives it. "
                f"It begins: {shown}. Download it again, or correct `layout`."
            )
        missing = self._missing(folded, file)
        try:
            # A misspelt name in an expression is the likelier cause.
            known = set(AsRecord(Selection(file, folded)).names) | self._joined | {FILE_NAME}
            for name, text in self._derive.items():
                if name in missing:
                    check_names(Expression.parse(text), known, f"{file.name}: derive: {name}")
                known.add(name)
        except InputError as mistake:
            return mistake
        guesses = ", ".join(
            f"{name}: {json.dumps(_nearest(name, cells) or 'COLUMN', ensure_ascii=False)}"
            for name in missing
        )
        if file.source.connection:
            return InputError(
                f"{file.name}: it has no column {' and no column '.join(missing)}. It has: {shown}"
                f"\nAdd this to its entry under `sources:`\n    columns: {{{guesses}}}"
            )
        return InputError(
            f"{file.name}: this is not a file of records that can be recognised: it has no column "
            f"{' and no column '.join(missing)}.\nIts header is: {shown}\n"
            "If it holds no deals, move it out of data_dir. If it does, describe it in "
            f"indices.yml:\nsources:\n  - files: {json.dumps(file.name, ensure_ascii=False)}\n"
            f"    columns: {{{guesses}}}\n"
            "If it has no header, name its columns there under `header`."
        )


def _read_as(file: InputFile, layout: LayoutFile, header: list[str]) -> InputFile:
    """The file with the layout's keys for reading, where its entry has none of its own."""
    keys = layout.keys
    given = {key: getattr(keys, key) for key in _READING_KEYS} | {"header": header}
    given["only_rows"] = {
        column_name(keys.columns.get(name, name)): values for name, values in keys.only_rows.items()
    } | file.source.only_rows
    update = {key: value for key, value in given.items() if not getattr(file.source, key)}
    source = file.source.model_copy(update=update | {"only_rows": given["only_rows"]})
    return replace(file, source=source, usual=(keys.usual_day_first, keys.usual_decimal))


def _nearest(word: str, cells: list[str], cutoff: float = 0.8) -> str | None:
    by_key = {fold(cell): cell for cell in cells}
    found = [key for key in by_key if word in key] or get_close_matches(word, by_key, 1, cutoff)
    return by_key[found[0]] if found else None


def _lists_deletions(names: set[str], file: InputFile) -> bool:
    """A deletion needs no date or price. Any further column may be one under another name."""
    source = file.source
    given = {*source.columns, *source.constants, *source.values, *source.derive}
    if "record_status" not in given or not names >= {"record_id", "record_status"}:
        return False
    further = names - given - {column_name(cell) for cell in source.columns.values()} - _NAMING
    return not further or str(source.constants.get("record_status")).lower() in ("deleted", "d")
