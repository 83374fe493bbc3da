"""Give each part of an expression its type, and write its SQL."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Protocol

from property_indices.common.errors import suggest
from property_indices.common.text import sql_text
from property_indices.definitions.expressions.functions import FUNCTIONS, KINDS, SYNONYMS, Function
from property_indices.definitions.expressions.tree import (
    Call,
    Column,
    Constant,
    Node,
    columns_in,
    depth_of,
)
from property_indices.definitions.expressions.values import (
    NO_TEXT,
    SQL_TYPES,
    Value,
    as_text,
    converted,
    finite,
    first_text,
)
from property_indices.reading import Kind

_ORDERINGS = ("<", "<=", ">", ">=")
_COMPARISONS = (*_ORDERINGS, "=", "<>", "in", "is distinct from", "is not distinct from")
# These give one of their arguments. The numbers are the fewest and the most that they take.
_CHOICES = {"coalesce": 99, "least": 99, "greatest": 99, "nullif": 2, "try": 1}
_DEEPEST = 60
_LONGEST_SQL = 500_000


class Inputs(Protocol):
    """The columns that an expression may read."""

    def kind(self, name: str) -> Kind | None:
        """None for a column that takes whatever type is asked of it."""

    def value(self, name: str, kind: Kind) -> Value: ...


class _AnyColumns:
    def kind(self, name: str) -> None:
        return None

    def value(self, name: str, kind: Kind) -> Value:
        return Value("x")


@dataclass(frozen=True)
class Expression:
    """Its methods raise a ValueError for a mistake."""

    text: str
    tree: Node

    @classmethod
    def parse(cls, text: str) -> "Expression":
        # Importing sqlglot takes a tenth of a second, which most commands can do without.
        from property_indices.definitions.expressions.syntax import parse

        return cls(text, parse(text))

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(columns_in(self.tree)))

    def check(self) -> None:
        """Find the mistakes that don't depend on the files."""
        if depth_of(self.tree) > _DEEPEST:
            raise ValueError("it is nested too deeply. Split it into several columns")
        self.value(_AnyColumns(), self.kind(_AnyColumns()) or Kind.TEXT)

    def kind(self, inputs: Inputs) -> Kind | None:
        """None if it only passes on columns, and so has the type that is asked of it."""
        return _Compiler(inputs).kind(self.tree)

    def value(self, inputs: Inputs, kind: Kind) -> Value:
        """Its `bad` says why a row has no value, in words that follow "price is"."""
        if isinstance(self.tree, Column):
            return inputs.value(self.tree.name, kind)
        compiler = _Compiler(inputs)
        term = compiler.term(self.tree, kind)
        sql, fault = term.sql, term.fault
        if kind is Kind.NUMBER and isinstance(self.tree, Call):
            fault = first_text(fault, f"case when abs({sql}) >= 1e308 then 'it is too large' end")
            sql = finite(sql)
        elif kind is Kind.TEXT and isinstance(self.tree, Call):
            sql = f"nullif(trim({sql}), '')"
        return Value(
            _without_fault(replace(term, sql=sql)),
            NO_TEXT if fault == NO_TEXT else f"('unknown, as ' || {fault})",
            first_text(*(value.currency for value in compiler.read)),
            first_text(*(value.as_rent for value in compiler.read)),
        )


@dataclass(frozen=True)
class _Term:
    sql: str
    # Text that says why the row has no value, where that is no mere blank.
    fault: str = NO_TEXT
    # Its value is null wherever it has a fault.
    is_strict: bool = True


class _Compiler:
    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.read: list[Value] = []

    def kind(self, node: Node) -> Kind | None:
        if isinstance(node, Column):
            return self._inputs.kind(node.name)
        if isinstance(node, Constant):
            kinds = {bool: Kind.FLAG, float: Kind.NUMBER, str: Kind.TEXT}
            return kinds.get(type(node.value))
        call = self._resolved(node)
        if call.name == "case":
            return self._shared([*call.arguments[1::2], call.arguments[-1]])
        if call.name in _CHOICES:
            ordered = Kind.NUMBER if call.name in ("least", "greatest") else None
            return self._shared(call.arguments) or ordered
        return FUNCTIONS[call.name].gives if call.name in FUNCTIONS else Kind.FLAG

    def _shared(self, nodes: Sequence[Node]) -> Kind | None:
        """The type in which values meet. A text in quotes can stand for any."""
        kinds = {self.kind(node) for node in nodes if not _is_text(node)} - {None}
        texts = [str(node.value) for node in nodes if isinstance(node, Constant) and _is_text(node)]
        if not kinds and texts:
            return Kind.DATE if all(map(_is_iso_date, texts)) else Kind.TEXT
        order = (Kind.DATE, Kind.NUMBER, Kind.FLAG, Kind.TEXT)
        return next((kind for kind in order if kind in kinds), None)

    def _resolved(self, call: Call) -> Call:
        """The call under its listed name. Sums of dates are functions of their own."""
        name, arguments = SYNONYMS.get(call.name, call.name), call.arguments
        if name in ("+", "-"):
            left, right = map(self.kind, arguments)
            # A column of no known type that is taken from a date is more likely a date than days.
            if name == "-" and Kind.DATE in (left, right) and right is not Kind.NUMBER:
                return Call("date_diff", (Constant("day"), arguments[1], arguments[0]))
            if Kind.DATE in (left, right):
                day, days = arguments if left is Kind.DATE else arguments[::-1]
                return Call("add_days", (day, Call(name, (Constant(0.0), days))))
        if name == "date_part" and arguments and isinstance(arguments[0], Constant):
            return self._resolved(Call(str(arguments[0].value).lower(), arguments[1:]))
        if name == "try_strptime":
            return Call("try", (Call("strptime", arguments),))
        if name == "log":
            raise ValueError("log has no agreed base. Write ln or log10")
        if name not in (*FUNCTIONS, *_CHOICES, *_COMPARISONS, "case", "is null"):
            known = [one for one in (*FUNCTIONS, *_CHOICES) if one.isidentifier()]
            raise ValueError(f"there is no function '{call.name}'. {suggest(name, known, 0.7)}")
        if name in _CHOICES:
            _check_count(call, 2 if name == "nullif" else 1, _CHOICES[name])
        return Call(name, arguments)

    def term(self, node: Node, wanted: Kind) -> _Term:
        if isinstance(node, Column):
            value = self._inputs.value(node.name, wanted)
            self.read.append(value)
            if value.bad == NO_TEXT:
                return _Term(value.sql)
            return _Term(value.sql, f"({sql_text(f'{node.name} is ')} || {value.bad})")
        if isinstance(node, Constant):
            return _Term(_constant(node.value, wanted))
        call = self._resolved(node)
        if call.name == "try":
            return _Term(_without_fault(self.term(call.arguments[0], wanted)))
        kind = self.kind(call) or wanted
        if kind is Kind.TEXT and call.name in ("case", "coalesce"):
            kind = wanted
        term = self._call(call, kind)
        if len(term.sql) + len(term.fault) > _LONGEST_SQL:
            raise ValueError("it is too intricate. Split it into several columns")
        return _converted(term, kind, wanted)

    def _call(self, call: Call, kind: Kind) -> _Term:
        name, arguments = call.name, call.arguments
        if name in FUNCTIONS:
            return self._function(call, FUNCTIONS[name])
        if name == "case":
            return self._case(arguments, kind)
        if name in _COMPARISONS:
            kind = self._shared(arguments) or (Kind.NUMBER if name in _ORDERINGS else Kind.TEXT)
        elif name == "is null":
            kind = self.kind(arguments[0]) or Kind.TEXT
        terms = [self.term(argument, kind) for argument in arguments]
        if name == "coalesce":
            return _coalesce(terms)
        fault = first_text(*(term.fault for term in terms))
        texts = [term.sql for term in terms]
        first, *rest = (f"lower({text})" if kind is Kind.TEXT else text for text in texts)
        if name == "is null":
            sql = f"({texts[0]} is null)"
        elif name == "in":
            sql = f"({first} in ({', '.join(rest)}))"
        elif name == "nullif":
            sql = f"case when {first} = {rest[0]} then null else {texts[0]} end"
        elif name in _CHOICES:
            sql = f"{name}({', '.join(texts)})"
        else:
            sql = f"({first} {name} {rest[0]})"
        return _Term(sql, fault, is_strict=False)

    def _function(self, call: Call, function: Function) -> _Term:
        count = len(function.takes)
        _check_count(call, count - len(function.defaults), 99 if function.is_variadic else count)
        missing = max(0, count - len(call.arguments))
        defaults = function.defaults[len(function.defaults) - missing :]
        arguments = (*call.arguments, *map(Constant, defaults))
        texts, typed = [], []
        for letter, node in zip(function.takes.ljust(len(arguments), "t"), arguments, strict=True):
            if letter in KINDS:
                typed.append((self.term(node, KINDS[letter]), KINDS[letter]))
                texts.append(typed[-1][0].sql)
            elif isinstance(node, Constant) and node.value is not None:
                texts.append(_written(node.value))
            else:
                raise ValueError(f"argument {len(texts) + 1} of {call.name} must be a constant")
        template = function.sql
        sql = template.format(*texts) if isinstance(template, str) else template(*texts)
        faults = [term.fault for term, _ in typed]
        if call.name in ("and", "or"):
            # `area > 0 and price / area > 9` has an answer where the area is 0.
            settled = "false" if call.name == "and" else "true"
            if (fault := first_text(*faults)) != NO_TEXT:
                sql = f" {call.name} ".join(f"({_without_fault(term)})" for term, _ in typed)
                fault = f"case when ({sql}) is distinct from {settled} then {fault} end"
            return _Term(f"({sql})", fault)
        if function.can_fail:
            shown = [as_text(term.sql, kind) for term, kind in typed]
            if call.name.isidentifier():
                words = f"'{call.name}(' || " + " || ', ' || ".join(shown) + " || ') has no value'"
            else:
                words = f"{shown[0]} || ' {call.name} ' || {shown[1]} || ' has no value'"
            # With a blank argument the words are null too, so a blank is no fault.
            faults.append(f"case when ({sql}) is null then {words} end")
        is_strict = not function.is_variadic and all(term.is_strict for term, _ in typed)
        return _Term(sql, first_text(*faults), is_strict)

    def _case(self, arguments: Sequence[Node], kind: Kind) -> _Term:
        """Only the branch that a row takes can give it a fault."""
        tests = [self.term(node, Kind.FLAG) for node in arguments[:-1:2]]
        *results, default = [self.term(node, kind) for node in (*arguments[1::2], arguments[-1])]
        branches = list(zip(tests, results, strict=True))
        whens = " ".join(f"when {test.sql} then {result.sql}" for test, result in branches)
        sql = f"case {whens} else {default.sql} end"
        if all(term.fault == NO_TEXT for term in (*tests, *results, default)):
            return _Term(sql)
        faults = " ".join(
            f"when ({test.fault}) is not null then {test.fault} " * (test.fault != NO_TEXT)
            + f"when {test.sql} then {result.fault}"
            for test, result in branches
        )
        return _Term(sql, f"case {faults} else {default.fault} end", is_strict=False)


def _coalesce(terms: Sequence[_Term]) -> _Term:
    """It fills blanks. What is unreadable is no blank, unless `try` makes it one."""
    sql = f"coalesce({', '.join(term.sql for term in terms)})"
    fault = NO_TEXT
    for term in reversed(terms):
        later = NO_TEXT if fault == NO_TEXT else f"case when ({term.sql}) is null then {fault} end"
        fault = first_text(term.fault, later)
    return _Term(sql, fault, is_strict=False)


def _without_fault(term: _Term) -> str:
    if term.is_strict or term.fault == NO_TEXT:
        return term.sql
    return f"case when ({term.fault}) is null then {term.sql} end"


def _converted(term: _Term, kind: Kind, wanted: Kind) -> _Term:
    sql = converted(term.sql, kind, wanted)
    if sql is None:
        raise ValueError(f"it has a {kind} where a {wanted} is needed")
    if kind is wanted or kind is Kind.FLAG or SQL_TYPES[wanted] == "varchar":
        return replace(term, sql=sql)
    shown = f"nullif(trim({as_text(term.sql, kind)}), '')"
    failed = f"case when ({sql}) is null then {shown} || ' is no {wanted}' end"
    return replace(term, sql=sql, fault=first_text(term.fault, failed))


def _constant(value: bool | float | str | None, kind: Kind) -> str:
    if value is None:
        return f"cast(null as {SQL_TYPES[kind]})"
    text = _written(value)
    if SQL_TYPES[kind] == "varchar":
        return sql_text(text)
    try:
        if kind is Kind.NUMBER:
            if not math.isfinite(float(value)):
                raise ValueError
            return f"cast('{float(value)!r}' as double)"
        if kind is Kind.DATE:
            return f"cast('{date.fromisoformat(text)}' as date)"
        words = ("false", "no", "n", "0", "true", "yes", "y", "1")
        return "true" if words.index(text.lower()) > 3 else "false"
    except ValueError:
        raise ValueError(f"it has '{text}' where a {kind} is needed") from None


def _written(value: bool | float | str) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return value if isinstance(value, str) else str(value).lower()


def _is_text(node: Node) -> bool:
    return isinstance(node, Constant) and isinstance(node.value, str)


def _is_iso_date(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


def _check_count(call: Call, fewest: int, most: int) -> None:
    if not fewest <= len(call.arguments) <= most:
        count = f"{fewest} or more" if most == 99 else " to ".join(map(str, sorted({fewest, most})))
        raise ValueError(f"{call.name} takes {count} arguments, and has {len(call.arguments)}")
