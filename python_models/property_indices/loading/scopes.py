"""The columns of a row at each step from its file to its record.

Each scope wraps the one before it. Nothing is read or computed until it is asked for, and it is
then read as the type that is asked for. So a column that only feeds others is never stored.
"""

import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace

from property_indices.common.columns import DATES, FLAGS, MEASURES, NUMBERS, SQM_PER_SQFT
from property_indices.common.errors import InputError, suggest
from property_indices.definitions.expressions.compiler import Expression
from property_indices.definitions.expressions.values import (
    NO_TEXT,
    SQL_TYPES,
    Value,
    convert,
    first_text,
)
from property_indices.reading.model import Column, Kind

AREAS = ("area_sqm", "area_sqft")
STANDARD_KINDS = (
    dict.fromkeys(DATES, Kind.DATE)
    | dict.fromkeys((*NUMBERS, *MEASURES), Kind.NUMBER)
    | dict.fromkeys(FLAGS, Kind.FLAG)
)
_DEFAULTS = {"deal": "'sale'", "evidence": "'closed'"}


# Gives a query of rows the columns that the reader would make of some text, for a `Column`.
TextReader = Callable[[str, str, Column], str]
_MOST_STEPS = 200


class Steps:
    """The projections, joins and readings that a file's query gathers, each over those before."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._steps: list[Callable[[str, TextReader], str]] = []
        self._names: dict[tuple[str, str], str] = {}
        # The SQL of each column of the last step, if that is a projection.
        self._last: dict[str, str] = {}
        # The derived column that is being worked out, for the reader's messages.
        self.making = "derive"
        self.reads_text = False

    def named(self, value: Value) -> Value:
        """The same value under a name, so that its SQL stands once however often it is used."""
        has_bad = value.bad != NO_TEXT
        if not (name := self._names.get((value.sql, value.bad))):
            name = self._names[value.sql, value.bad] = f"step_{len(self._names)}"
            used = re.findall(r"step_\d+", f"{value.sql} {value.bad}")
            if not self._last or not self._last.keys().isdisjoint(used):
                self._project()
            self._last[name] = f"{value.sql} as {name}" + f", {value.bad} as {name}__bad" * has_bad
        return replace(value, sql=name, bad=f"{name}__bad" if has_bad else NO_TEXT)

    def read(self, text: str, kind: Kind) -> Value:
        """Some text, typed by the rules for the file's own columns."""
        if not (name := self._names.get((text, kind))):
            cell = self.named(Value(text)).sql
            name = self._names[text, kind] = f"step_{len(self._names)}"
            column, self.reads_text = Column(name, self.making, kind), True
            self._add(lambda rows, reader: reader(rows, cell, column))
        return Value(name, f"{name}__bad", f"{name}__currency" if kind is Kind.NUMBER else NO_TEXT)

    def join(self, query: Callable[[], str], condition: str) -> None:
        """The query is asked for last, when it is known which of its columns are needed."""
        before = f"before_{len(self._steps)}"
        self._add(
            lambda rows, _: (
                f"select * from ({rows}) as {before} left join ({query()}) on {condition}"
            )
        )

    def _project(self) -> None:
        """Columns that don't use each other share a step, as planning slows with depth."""
        added, before = dict[str, str](), f"before_{len(self._steps)}"
        self._add(
            lambda rows, _: f"select *, {', '.join(added.values())} from ({rows}) as {before}"
        )
        self._last = added

    def _add(self, step: Callable[[str, TextReader], str]) -> None:
        self._steps.append(step)
        self._last = {}
        if len(self._steps) > _MOST_STEPS:
            raise InputError(
                f"{self._file}: its `derive`, `joins` and corrections take over {_MOST_STEPS} "
                "steps. Simplify the expressions, or put long lists in a join's table."
            )

    def new_name(self) -> str:
        return f"joined_{len(self._steps)}"

    def over(self, rows: str, reader: TextReader) -> str:
        for step in self._steps:
            rows = step(rows, reader)
        return rows


class Scope:
    """Passes on the columns of `before`. One that a row doesn't have is blank."""

    def __init__(self, before: "Scope") -> None:
        self.before = before
        self.steps: Steps = before.steps
        self.names: frozenset[str] = before.names

    def has(self, name: str) -> bool:
        return name in self.names

    def kind(self, name: str) -> Kind | None:
        """None for a column that takes whatever type is asked of it."""
        return self.before.kind(name)

    def value(self, name: str, kind: Kind) -> Value:
        return self.before.value(name, kind)

    def text(self, name: str) -> str:
        return self.value(name, Kind.TEXT).sql


def blank(kind: Kind) -> Value:
    return Value(f"cast(null as {SQL_TYPES[kind]})")


def in_both_units(sqm: Value, sqft: Value) -> dict[str, Value]:
    """Either area gives both. Zero is unknown."""
    metres, feet = (f"case when {area.sql} > 0 then {area.sql} end" for area in (sqm, sqft))
    factor = f"cast({SQM_PER_SQFT} as double)"
    return {
        "area_sqm": replace(sqm, sql=f"coalesce({metres}, {feet} * {factor})"),
        "area_sqft": replace(sqft, sql=f"coalesce({feet}, {metres} / {factor})"),
    }


class AsRecord(Scope):
    """The columns as an expression or a join sees them: with those that follow from others."""

    def __init__(self, before: Scope) -> None:
        super().__init__(before)
        self.names |= {*_DEFAULTS, "currency", "reported_date"}
        if self.names & set(AREAS):
            self.names |= set(MEASURES)

    def value(self, name: str, kind: Kind) -> Value:
        before = self.before
        has_both = kind is Kind.NUMBER and all(map(before.has, AREAS))
        if name in AREAS and (has_both or not before.has(name)):
            sqm, sqft = (before.value(area, Kind.NUMBER) for area in AREAS)
            area = in_both_units(sqm, sqft)[name].sql
            bad = f"case when {area} is null then {first_text(sqm.bad, sqft.bad)} end"
            return convert(Value(area, bad), Kind.NUMBER, kind, self.steps)
        if name in ("price_per_sqm", "price_per_sqft") and not before.has(name):
            unit = name.removeprefix("price_per_")
            return Expression.parse(f"price / nullif(area_{unit}, 0)").value(self, kind, self.steps)
        if name == "reported_date" and not before.has(name):
            # A correction may still give one.
            day, given = before.value("date", kind), before.value(name, kind)
            return day if given == blank(kind) else replace(day, sql=first_text(given.sql, day.sql))
        value = before.value(name, kind)
        if kind is Kind.TEXT and name in _DEFAULTS and value.bad == NO_TEXT:
            return Value(f"coalesce({value.sql}, {_DEFAULTS[name]})")
        if kind is Kind.TEXT and name == "currency":
            sign = before.value("price", Kind.NUMBER).currency
            return replace(value, sql=first_text(sign, value.sql))
        return value


class _Typed(AsRecord):
    """A date or a price is text in one form, however the file writes it."""

    def __init__(self, before: Scope, unmade: Container[str]) -> None:
        super().__init__(before)
        self._unmade = unmade

    def value(self, name: str, kind: Kind) -> Value:
        if kind is Kind.TEXT and name in STANDARD_KINDS and name not in self._unmade:
            return convert(super().value(name, STANDARD_KINDS[name]), STANDARD_KINDS[name], kind)
        return super().value(name, kind)


class Derived(Scope):
    """Adds or replaces one column. `place` begins any message about it.

    `unmade` names those that the same `derive` is yet to set: until then they may hold anything.
    """

    def __init__(
        self,
        before: Scope,
        name: str,
        expression: Expression,
        place: str,
        unmade: Container[str] = (),
    ) -> None:
        super().__init__(before)
        self.names |= {name}
        self._name, self._expression, self._place = name, expression, f"{place}: {name}"
        self._inputs = _Typed(before, unmade)
        self._values: dict[Kind, Value] = {}
        # The other area would contradict this one, and follows from it once it is gone.
        self._hidden = set(AREAS) - {name} if name in AREAS else set()
        self.names -= self._hidden
        self._kind = STANDARD_KINDS.get(name) or expression.kind(self._inputs)

    def kind(self, name: str) -> Kind | None:
        return self._kind if name == self._name else self.before.kind(name)

    def value(self, name: str, kind: Kind) -> Value:
        if name in self._hidden:
            return blank(kind)
        if name != self._name:
            value = self.before.value(name, kind)
            # A currency that is worked out prevails over the sign beside the price.
            return replace(value, currency=NO_TEXT) if self._name == "currency" else value
        own = self._kind or kind
        outer, self.steps.making = self.steps.making, name
        try:
            if own not in self._values:
                value = self._expression.value(self._inputs, own, self.steps)
                self._values[own] = self.steps.named(value)
            return convert(self._values[own], own, kind, self.steps)
        except ValueError as error:
            raise InputError(f"{self._place}: {error}.") from None
        except RecursionError:
            raise InputError(
                f"{self._place}: it and the columns that it rests on are nested too deeply. "
                "Simplify them."
            ) from None
        finally:
            self.steps.making = outer


def with_squares(scope: Scope, squares: Mapping[str, str]) -> Scope:
    """With each column of squares that `local` asks for, if there are coordinates."""
    for name, text in squares.items() if {"latitude", "longitude"} <= scope.names else ():
        scope = Derived(scope, name, Expression.parse(text), "local")
    return scope


def from_here(name: str, derive: Mapping[str, str]) -> list[str]:
    return list(derive)[list(derive).index(name) :]


def check_names(expression: Expression, known: Iterable[str], place: str) -> None:
    for column in expression.columns:
        if column not in known:
            raise InputError(
                f"{place}: there is no column '{column}' in: {expression.text}. "
                f"{suggest(column, known)[:1500]} Text goes in single quotes, and a column must "
                "be derived above where it is used."
            )
