"""Layouts: the shipped ones in `definitions/layouts/`, and a user's in `layouts/`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from property_indices.common.columns import column_name
from property_indices.common.errors import InputError, suggest
from property_indices.common.resources import project_dir
from property_indices.common.text import fold
from property_indices.definitions.document import Join
from property_indices.definitions.expressions.compiler import Expression
from property_indices.definitions.expressions.values import Value, convert
from property_indices.definitions.layout import Form, Layout
from property_indices.definitions.mistakes import validate
from property_indices.loading.folder import InputFile
from property_indices.loading.scopes import AREAS, AsRecord, Derived, Scope, check_names, from_here
from property_indices.loading.selection import FILE_NAME, Constants, Recoded, Selection
from property_indices.reading.documents import read_yaml
from property_indices.reading.model import Kind

FOLDER = "layouts"
SUFFIXES = (".yml", ".yaml")


@dataclass(frozen=True, eq=False)
class LayoutFile:
    file: InputFile
    is_shipped: bool = False

    @property
    def name(self) -> str:
        return self.file.stem

    @cached_property
    def _written(self) -> Any:
        return read_yaml(self.file.path, self.file.name)

    @cached_property
    def keys(self) -> Layout:
        return validate(Layout, self._written, self.file.name)

    @cached_property
    def forms(self) -> list[Form]:
        """A shipped layout's expressions are parsed only if some file has it."""
        if self.is_shipped:
            return [Form.model_validate(form) for form in self._written["recognise"]]
        return [
            form.model_copy(update={"header": form.header or self.keys.header})
            for form in self.keys.recognise
        ]

    def place_of(self, join: Join) -> str:
        return (PurePosixPath(self.file.name).parent / join.file).as_posix()


@cache
def shipped_layouts() -> list[LayoutFile]:
    paths = sorted((project_dir() / "definitions" / FOLDER).glob("*.yml"))
    return [LayoutFile(InputFile(path, f"{FOLDER}/{path.name}"), is_shipped=True) for path in paths]


def own_layouts(files: Sequence[InputFile]) -> list[LayoutFile]:
    return [
        LayoutFile(file)
        for file in files
        if fold(str(Path(file.name).parent)) == FOLDER and file.name.lower().endswith(SUFFIXES)
    ]


def cell_named(pattern: str, header: Sequence[str]) -> str | None:
    """The header's cell for a name in a layout, where `*` stands for any text."""
    wanted = fold(pattern)
    if wanted in header:
        return wanted
    if "*" not in wanted:
        return None
    form = re.compile(".*".join(map(re.escape, wanted.split("*"))))
    return next((cell for cell in header if form.fullmatch(cell)), None)


def fits(form: Form, row: Sequence[str]) -> bool:
    """Whether a folded row is this form's header or, where it has none, one of its rows."""
    if form.has:
        return all(cell_named(name, row) for name in form.has)
    if len(row) < len(form.header) or any(row[len(form.header) :]):
        return False
    cells = dict(zip(map(fold, form.header), row, strict=False))
    patterns = form.first_row.items()
    return all(re.fullmatch(pattern, cells[fold(name)], re.I) for name, pattern in patterns)


def renames(layout: LayoutFile, form: Form, header: Sequence[str]) -> dict[str, str]:
    """For each name that the layout uses, the header's cell, or a name that it lacks."""
    written = dict(form.names)
    for name, given in layout.keys.columns.items():
        written[name] = form.names.get(column_name(given), given)
    return {name: cell_named(given, header) or fold(given) for name, given in written.items()}


class _WithId(Scope):
    """Replaces `record_id` with SQL that looks at the file's other rows."""

    def __init__(self, before: Scope, sql: str) -> None:
        super().__init__(before)
        self._id = self.steps.named(replace(before.value("record_id", Kind.TEXT), sql=sql))

    def value(self, name: str, kind: Kind) -> Value:
        if name == "record_id":
            return convert(self._id, Kind.TEXT, kind)
        return self.before.value(name, kind)


class Laid(Selection):
    """A file's columns as its layout gives them. What its entry under `sources:` gives prevails."""

    def __init__(
        self,
        file: InputFile,
        header: tuple[str, ...],
        layout: LayoutFile,
        form: Form,
        joined: Callable[[Scope, Join], Scope],
    ) -> None:
        self.layout, self._joined = layout, joined
        super().__init__(file, header, renames(layout, form, header))

    def _recodes_later(self, name: str) -> bool:
        is_recoded = name in self.layout.keys.values and not self.is_given(name)
        return is_recoded or not self.cells.has(name)

    def _with_layout(self, scope: Scope) -> Scope:
        keys, place = self.layout.keys, f"{self.file.name}: the layout {self.layout.name}"
        optional = set(keys.optional)
        for name, given in keys.columns.items():
            if column_name(given) in optional:
                optional.add(name)
            elif not scope.has(name):
                raise InputError(
                    f"{place} needs the column '{given}'. "
                    f"{suggest(given, filter(None, self.header))[:1500]} Download or save the file "
                    "again with every column."
                )

        def theirs(given: dict[str, Any]) -> dict[str, Any]:
            return {name: value for name, value in given.items() if not self.is_given(name)}

        scope = Constants(scope, theirs(keys.constants), place)
        scope = Recoded(scope, theirs(keys.values), place)
        for join in keys.joins:
            scope = self._joined(scope, join)
        for name, text in theirs(keys.derive).items():
            expression = Expression.parse(text)
            known = AsRecord(scope).names | {FILE_NAME}
            check_names(expression, known | optional, f"{place}: derive: {name}")
            optional.add(name)
            is_possible = not expression.columns or known.intersection(expression.columns)
            if is_possible and not (name in AREAS and any(map(self.is_given, AREAS))):
                scope = Derived(
                    scope, name, expression, f"{place}: derive", from_here(name, keys.derive)
                )
        # These are for the rules on duplicates, and no columns.
        self.rules: dict[str, Derived] = {}
        for name in ("part", "is_lot", "unclassified", "same_deal"):
            if rule := getattr(keys, name):
                expression = Expression.parse(rule)
                check_names(expression, AsRecord(scope).names | optional, f"{place}: {name}")
                self.rules[name] = Derived(scope, name, expression, place)
        return scope if self.is_given("record_id") else self._with_ids(scope)

    def _with_ids(self, scope: Scope) -> Scope:
        keys = self.layout.keys
        if keys.same_deal:
            own, deal = scope.text("record_id"), self.rules["same_deal"].text("same_deal")
            least = f"min({own}) over (partition by {deal})"
            scope = _WithId(scope, f"case when {deal} is null then {own} else {least} end")
        if keys.numbered_ids:
            own = scope.text("record_id")
            # By content, so that two files number alike whatever the order of their rows.
            # What follows from the address in the id tells no rows apart, and is slow to work out.
            read = {name: {*Expression.parse(text).columns} for name, text in keys.derive.items()}
            spared = read.get("record_id", set()) & {"address", "region"}
            names = [*keys.columns, *(name for name in read if not read[name] - {name} <= spared)]
            content = [scope.value(name, scope.kind(name) or Kind.TEXT).sql for name in names]
            order = ", ".join([*content, "sheet", "line"])
            place = f"row_number() over (partition by {own} order by {order})"
            number = scope.steps.named(Value(place)).sql
            numbered = f"{own} || '|' || cast({number} as varchar)"
            scope = _WithId(scope, f"case when {number} = 1 then {own} else {numbered} end")
        return scope
