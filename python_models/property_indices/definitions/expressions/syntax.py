"""Parse an expression into a tree of calls, columns and constants."""

import math
import re
from dataclasses import dataclass
from functools import cache

from sqlglot import exp
from sqlglot.dialects.duckdb import DuckDB
from sqlglot.errors import ErrorLevel, ParseError, TokenError

from property_indices.common.columns import column_name
from property_indices.common.errors import suggest
from property_indices.definitions.expressions.sizes import check_size
from property_indices.definitions.expressions.tree import Call, Column, Constant, Node


class _Parser(DuckDB.parser_class):  # type: ignore[misc, valid-type]
    """Leaves each function as it was written, where sqlglot would recast it in its own terms."""

    FUNCTIONS: dict[str, object] = {}
    FUNCTION_PARSERS = {
        name: DuckDB.parser_class.FUNCTION_PARSERS[name]
        for name in ("CAST", "TRY_CAST", "EXTRACT", "SUBSTRING", "POSITION")
    }


_OPERATORS: dict[type, str] = {
    **{exp.Add: "+", exp.Sub: "-", exp.Mul: "*", exp.Div: "/", exp.IntDiv: "//", exp.Mod: "%"},
    **{exp.EQ: "=", exp.NEQ: "<>", exp.LT: "<", exp.LTE: "<=", exp.GT: ">", exp.GTE: ">="},
    **{exp.NullSafeEQ: "is not distinct from", exp.NullSafeNEQ: "is distinct from"},
    **{exp.And: "and", exp.Or: "or", exp.DPipe: "||", exp.Pow: "power"},
    **{exp.Like: "like", exp.ILike: "like"},
}
_CASTS = {
    **dict.fromkeys(exp.DataType.TEXT_TYPES, "as text"),
    **dict.fromkeys(exp.DataType.REAL_TYPES, "as number"),
    **dict.fromkeys(exp.DataType.INTEGER_TYPES, "round"),
    exp.DataType.Type.DATE: "as date",
    exp.DataType.Type.BOOLEAN: "as flag",
}
_INTERVALS = {"day": 1, "week": 7, "month": 1, "quarter": 3, "year": 12}
_LONGEST = 10_000
_TOO_DEEP = "it is nested too deeply. Split it into several columns"


@dataclass(frozen=True)
class _Refused(Exception):
    node: exp.Expr


@cache
def parse(text: str) -> Node:
    """Raises a ValueError that says where the mistake is."""
    if len(text) > _LONGEST:
        raise ValueError(f"it has over {_LONGEST:,} characters. Put long lists in a join's table")
    dialect = DuckDB()
    try:
        trees = _Parser(dialect=dialect).parse(dialect.tokenize(text), text)
        if len(trees) != 1 or trees[0] is None:
            raise ValueError("it must be one expression, with no semicolon")
        tree = _node(trees[0])
        check_size(tree)
        return tree
    except TokenError:
        raise ValueError(f"a quote or comment is not closed in: {text}") from None
    except ParseError as error:
        if isinstance(error.__context__, RecursionError):
            raise ValueError(_TOO_DEEP) from None
        [found, *_] = error.errors or [{}]
        before, at = found.get("start_context") or "", found.get("highlight") or text
        raise ValueError(
            f"it can't be read at '{at}', character {len(before) + 1}, in: {text[:300]}. Check its "
            "brackets and operators. A name with spaces goes in double quotes, and text in single"
        ) from None
    except _Refused as refused:
        raise ValueError(_refusal(refused.node)) from None
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None


def _refusal(node: exp.Expr) -> str:
    if isinstance(node, exp.Alias | exp.Column) and not node.find(exp.Star):
        written = node.sql().replace(" AS ", " ")
        return f"'{written}' is no column. A name with spaces or dots goes in double quotes"
    written = node.sql("duckdb", unsupported_level=ErrorLevel.IGNORE)[:200]
    return (
        f"'{written}' is not allowed. An expression has only the row's own columns, and "
        "the operators and functions of docs/reference/derive.md"
    )


def _node(node: exp.Expr) -> Node:
    match node:
        case exp.Paren():
            return _node(node.this)
        case exp.Column(table="", this=exp.Identifier()):
            return Column(column_name(node.name))
        case exp.Literal():
            return Constant(node.name if node.is_string else float(node.name))
        case exp.Boolean():
            return Constant(bool(node.this))
        case exp.Null():
            return Constant(None)
        case exp.Add() | exp.Sub() if isinstance(node.expression, exp.Interval):
            return _moved(node.this, node.expression, -1 if isinstance(node, exp.Sub) else 1)
        case exp.Binary() if type(node) in _OPERATORS:
            return _negated(node, _call(_OPERATORS[type(node)], node.this, node.expression))
        case exp.Neg():
            return Call("-", (Constant(0.0), _node(node.this)))
        case exp.Not():
            return _call("not", node.this)
        case exp.Is() if isinstance(node.expression, exp.Null):
            return _negated(node, _call("is null", node.this))
        case exp.Is() if isinstance(node.expression, exp.Boolean):
            return _negated(node, _call("is not distinct from", node.this, node.expression))
        case exp.In() if node.expressions:
            return _negated(node, _call("in", node.this, *node.expressions))
        case exp.Between() if not node.args.get("symmetric"):
            subject, low, high = (_node(node.args[key]) for key in ("this", "low", "high"))
            bounds = Call(">=", (subject, low)), Call("<=", (subject, high))
            return _negated(node, Call("and", bounds))
        case exp.Case():
            return _case(node.this, node.args["ifs"], node.args.get("default"))
        case exp.If():
            return _case(None, [node], node.args.get("false"))
        case exp.Cast():
            return _cast(node)
        case exp.Extract():
            return _call(node.this.name.lower(), node.expression)
        case exp.Substring():
            parts = (node.args.get(key) for key in ("this", "start", "length"))
            return _call("substr", *filter(None, parts))
        case exp.StrPosition() if not node.args.get("position"):
            return _call("strpos", node.this, node.args["substr"])
        case exp.Anonymous() if node.name.lower() == "pi" and not node.expressions:
            return Constant(math.pi)
        case exp.Anonymous():
            return _call(node.name.lower(), *node.expressions)
    raise _Refused(node)


def _call(name: str, *arguments: exp.Expr) -> Call:
    return Call(name, tuple(map(_node, arguments)))


def _negated(node: exp.Expr, call: Call) -> Call:
    return Call("not", (call,)) if node.args.get("negate") else call


def _case(subject: exp.Expr | None, branches: list[exp.Expr], default: exp.Expr | None) -> Call:
    """Its arguments are condition, result, condition, result, ..., and last the default."""
    parts: list[Node] = []
    compared = _node(subject) if subject else None
    for branch in branches:
        test = _node(branch.this)
        parts.append(Call("=", (compared, test)) if compared else test)
        parts.append(_node(branch.args["true"]))
    return Call("case", (*parts, _node(default) if default else Constant(None)))


def _cast(node: exp.Cast) -> Call:
    name = _CASTS.get(node.to.this)
    if name is None or node.args.get("format"):
        raise ValueError(
            f"there is no cast to {node.to.sql().lower()}. Use double, integer, varchar, date or "
            "boolean"
        )
    cast = _call(name, node.this)
    if node.to.is_type("decimal") and (digits := node.to.expressions[1:]):
        cast = Call("round", (cast, _node(digits[0].this)))
    return Call("try", (cast,)) if isinstance(node, exp.TryCast) else cast


def _moved(day: exp.Expr, interval: exp.Interval, sign: int) -> Call:
    unit = interval.text("unit").lower().removesuffix("s")
    if unit not in _INTERVALS:
        raise ValueError(f"'{unit}' is no unit of an interval. {suggest(unit, _INTERVALS)}")
    count = _node(interval.this)
    if isinstance(count, Constant) and re.fullmatch(r"-?\d+", str(count.value)):
        count = Constant(float(str(count.value)))
    steps = Call("*", (count, Constant(float(sign * _INTERVALS[unit]))))
    return Call("add_days" if unit in ("day", "week") else "add_months", (_node(day), steps))
