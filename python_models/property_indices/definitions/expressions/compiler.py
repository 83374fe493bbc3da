"""Give each part of an expression its type, and write its SQL."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Protocol

from property_indices.common.errors import suggest
from property_indices.common.text import fold, sql_text
from property_indices.definitions.expressions.functions import (
    FUNCTIONS,
    KINDS,
    PARSE_INSTANT,
    SYNONYMS,
    Function,
    can_grow,
    has_zone,
)
from property_indices.definitions.expressions.sizes import LONGEST_TEXT
from property_indices.definitions.expressions.tree import Call, Column, Constant, Node, columns_in
from property_indices.definitions.expressions.values import (
    NO_TEXT,
    PLAIN_QUERY,
    SQL_TYPES,
    Query,
    Value,
    as_text,
    convert,
    finite,
    first_text,
    folded,
)
from property_indices.reading.model import Kind
from property_indices.reading.words import FLAGS

_ORDERINGS = ("<", "<=", ">", ">=")
_COMPARISONS = (*_ORDERINGS, "=", "<>", "in", "is distinct from", "is not distinct from")
# These give one of their arguments. The numbers are the fewest and the most that they take.
_CHOICES = {"coalesce": 99, "least": 99, "greatest": 99, "nullif": 2, "try": 1}
# Longer SQL gets a name, since each level of an expression may repeat those within it.
_LONGEST_SQL = 4000


class Inputs(Protocol):
    """The columns that an expression may read."""

    def kind(self, name: str) -> Kind | None:
        """None for a column that takes whatever type is asked of it."""

    def value(self, name: str, kind: Kind) -> Value: ...


class _AnyColumns:
    """Stands in for the inputs and the query."""

    def named(self, value: Value) -> Value:
        return Value("x")

    def read(self, text: str, kind: Kind) -> Value:
        return Value("x")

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
        unknown = _AnyColumns()
        self.value(unknown, self.kind(unknown) or Kind.TEXT, unknown)

    def kind(self, inputs: Inputs) -> Kind | None:
        """None if it only passes on columns, and so has the type that is asked of it."""
        return _Compiler(inputs, PLAIN_QUERY).kind(self.tree)

    def value(self, inputs: Inputs, kind: Kind, query: Query = PLAIN_QUERY) -> Value:
        """Its `bad` says why a row has no value, in words that follow "price is"."""
        if isinstance(self.tree, Column):
            return inputs.value(self.tree.name, kind)
        compiler = _Compiler(inputs, query)
        term = compiler.term(self.tree, kind)
        sql, fault = term.sql, term.fault
        if kind is Kind.NUMBER and isinstance(self.tree, Call):
            fault = first_text(fault, f"case when abs({sql}) >= 1e308 then 'it is too large' end")
            sql = finite(sql)
        elif kind is Kind.TEXT and (isinstance(self.tree, Call) or _may_be_empty(self.tree)):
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
    def __init__(self, inputs: Inputs, query: Query) -> None:
        self._inputs, self._query = inputs, query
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

    def _compared(self, nodes: Sequence[Node]) -> Kind | None:
        """Against a word, such as POA, a column of numbers or dates is taken as it is written."""
        kind = self._shared(nodes)
        texts = [str(node.value) for node in nodes if isinstance(node, Constant) and _is_text(node)]
        has_word = any(not any(map(str.isdigit, text)) for text in texts)
        is_written = not any(isinstance(node, Call) for node in nodes)
        return Kind.TEXT if kind in (Kind.NUMBER, Kind.DATE) and has_word and is_written else kind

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
        if name == "town_of" and len(arguments) == 1:
            return Call(name, (*arguments, Column("region")))
        if name == "try_strptime":
            return Call("try", (Call("strptime", arguments),))
        if name == "log":
            raise ValueError("log has no agreed base. Write ln or log10")
        if name not in (*FUNCTIONS, *_CHOICES, *_COMPARISONS, "case", "is null"):
            known = [one for one in (*FUNCTIONS, *_CHOICES) if one.isidentifier()]
            raise ValueError(f"there is no function '{call.name}'. {suggest(name, known, 0.7)}")
        if name in _CHOICES:
            _check_count(call, 2 if name == "nullif" else 1, _CHOICES[name])
        if name == "nullif":
            # A column that is only compared as text can still be read as what is wanted of it.
            kind, first = self._compared(arguments), arguments[0]
            kept = first if kind in (None, Kind.TEXT) else Call(f"as {kind}", (first,))
            return Call("case", (Call("=", arguments), Constant(None), kept))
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
        return self._short(self._converted(self._short(term), kind, wanted))

    def _short(self, term: _Term) -> _Term:
        if len(term.sql) + len(term.fault) <= _LONGEST_SQL:
            return term
        named = self._query.named(Value(term.sql, term.fault))
        return replace(term, sql=named.sql, fault=named.bad)

    def _converted(self, term: _Term, kind: Kind, wanted: Kind) -> _Term:
        value = convert(Value(term.sql), kind, wanted, self._query)
        self.read.append(value)
        failed = NO_TEXT if value.bad == NO_TEXT else f"({value.bad} || ' is no {wanted}')"
        return replace(term, sql=value.sql, fault=first_text(term.fault, failed))

    def _call(self, call: Call, kind: Kind) -> _Term:
        name, arguments = call.name, call.arguments
        form = arguments[-1] if name == "strptime" and arguments else None
        if isinstance(form, Constant) and has_zone(str(form.value)):
            instant = self._short(self._function(call, PARSE_INSTANT))
            return self._converted(instant, Kind.TEXT, Kind.DATE)
        if name in FUNCTIONS:
            return self._function(call, FUNCTIONS[name])
        if name == "case":
            return self._case(arguments, kind)
        if name in _ORDERINGS:
            kind = self._shared(arguments) or Kind.NUMBER
        elif name in _COMPARISONS:
            kind = self._compared(arguments) or Kind.TEXT
        elif name == "is null":
            kind = self.kind(arguments[0]) or Kind.TEXT
        terms = [self.term(argument, kind) for argument in arguments]
        if name == "coalesce":
            return _coalesce(terms)
        texts = keys = [term.sql for term in terms]
        if kind is Kind.TEXT:
            keys = _keys(arguments, texts)
        if name == "is null":
            sql = f"({texts[0]} is null)"
        elif name == "in":
            sql = f"({keys[0]} in ({', '.join(keys[1:])}))"
        elif name in _CHOICES:
            sql = _extreme(name, texts, keys)
        else:
            sql = f"({keys[0]} {name} {keys[1]})"
        return _Term(sql, first_text(*(term.fault for term in terms)), is_strict=False)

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
        if function.prepares:
            texts[0] = self._query.named(Value(function.prepares(texts[0]))).sql
        sql = template.format(*texts) if isinstance(template, str) else template(*texts)
        if function.prepares:
            # `nullif` would work it out twice.
            sql = self._query.named(Value(sql)).sql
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
        if can_grow(call.name, *texts):
            is_given = " and ".join(f"({term.sql}) is not null" for term, _ in typed)
            words = sql_text(f"{call.name} would make over {LONGEST_TEXT:,} characters")
            faults.append(f"case when {is_given} and ({sql}) is null then {words} end")
        if function.gives is Kind.TEXT and not _may_be_empty(call):
            sql = f"nullif({sql}, '')"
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


def _keys(nodes: Sequence[Node], texts: Sequence[str]) -> list[str]:
    """The forms in which texts are compared. Held against `''`, a blank is empty text."""
    keys = [
        sql_text(fold(_written(node.value)))
        if isinstance(node, Constant) and node.value is not None
        else folded(text)
        for node, text in zip(nodes, texts, strict=True)
    ]
    return [f"coalesce({key}, '')" for key in keys] if Constant("") in nodes else keys


def _extreme(name: str, values: Sequence[str], keys: Sequence[str]) -> str:
    """`least` or `greatest`, which the databases would take from the values that aren't blank."""
    sql = f"{name}({', '.join(values)})"
    if keys != values:
        both = (f"{key} || chr(1) || {value}" for key, value in zip(keys, values, strict=True))
        sql = f"split_part({name}({', '.join(both)}), chr(1), 2)"
    return f"case when {' and '.join(f'({one}) is not null' for one in values)} then {sql} end"


def _may_be_empty(node: Node) -> bool:
    """Empty text is a blank, unless it is asked for, as in `upper(coalesce(flat, ''))`."""
    if not isinstance(node, Call):
        return node == Constant("")
    name, arguments = SYNONYMS.get(node.name, node.name), node.arguments
    if name == "case":
        return any(map(_may_be_empty, (*arguments[1::2], arguments[-1])))
    passed = arguments if name == "coalesce" else arguments[:1]
    return name not in ("nullif", "concat_ws") and any(map(_may_be_empty, passed))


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
        return str(FLAGS[text.lower()]).lower()
    except (KeyError, ValueError):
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
