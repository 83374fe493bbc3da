"""Spark SQL that gives what a DuckDB expression gives.

sqlglot parses, types and writes. Where the same words mean something else, a rule here replaces
them. What has no rule and isn't listed as the same is refused.
"""

from collections.abc import Callable
from typing import Any

from sqlglot import exp
from sqlglot.dialects.spark import Spark
from sqlglot.errors import ErrorLevel, UnsupportedError
from sqlglot.optimizer.annotate_types import annotate_types

from property_indices.spark.patterns import (
    NotPortableError,
    java_date_format,
    java_pattern,
    java_replacement,
)

T = exp.DType
REFLECTED = ("nfc_normalize", "strip_accents")

_SAME = frozenset(
    """Abs Alias And ArrayContains ArrayToString Array Avg Between BitwiseAndAgg BitwiseLeftShift
    BitwiseOrAgg BitwiseXorAgg Boolean CTE Case Coalesce Column Contains Cos Count DataType
    DataTypeParam DateFromParts Day DenseRank Distinct EQ EndsWith Exists Exp Explode FirstValue
    From GT GTE Group GroupingSets Having Identifier If IgnoreNulls In IntDiv Interval Is
    Join LT LTE Lag Lambda LastDay LastValue Lead Length Limit Literal Ln LogicalAnd
    LogicalOr Max Median Min Month Mul NEQ Neg Not Null NullSafeEQ NullSafeNEQ Nullif Or Order Pad
    Paren PercentRank PercentileCont Pow Quarter Radians Rank RegrSlope Replace RowNumber Select
    Sign Translate Sin
    Rollup Sqrt Star StartsWith StrPosition Subquery Table TableAlias Transform ArrayFilter Trim
    Tuple Union Values Var VariancePop Where Window WindowSpec With WithinGroup Year ArgMin ArgMax
    MapFromEntries Dot Struct PropertyEQ StddevPop""".split()  # noqa: SIM905
)
_RESULTS = {
    "hash": "ubigint",
    "md5_number": "uhugeint",
    **dict.fromkeys(REFLECTED, "varchar"),
    "regexp_split_to_array": "varchar[]",
    "list_position": "integer",
    "try_strptime": "timestamp",
    "timezone": "timestamp",
    "map_concat": "map(varchar, varchar)",
}
_DOUBLES = (exp.Div, exp.Floor, exp.Ceil, exp.Corr, exp.Median, exp.PercentRank)
_TEXTS = (
    *(exp.Format, exp.DPipe, exp.Left, exp.Right, exp.Pad, exp.SplitPart, exp.GroupConcat),
    *(exp.RegexpReplace, exp.RegexpExtract, exp.Replace, exp.ArrayToString, exp.TimeToStr),
    exp.Translate,
)
_WRITER = Spark().generator(identify=True, comments=False, unsupported_level=ErrorLevel.IMMEDIATE)


def annotate(query: exp.Expr, schema: dict[str, object], dialect: Any) -> None:
    def of_call(annotator: Any, call: exp.Expr) -> None:
        kind = _RESULTS.get(call.name.lower())
        annotator._set_type(call, kind and exp.DataType.build(kind, dialect="duckdb"))

    def of_first(annotator: Any, call: exp.Expr) -> None:
        annotator._set_type(call, call.this.type)

    def of_sum(annotator: Any, total: exp.Expr) -> None:
        annotator._set_type(total, T.BIGINT if _is_whole(total.this) else total.this.type)

    def of_difference(annotator: Any, node: exp.Sub) -> None:
        if node.left.is_type(T.DATE) and not isinstance(node.right, exp.Interval):
            annotator._set_type(node, T.BIGINT if node.right.is_type(T.DATE) else T.DATE)
        else:
            dialect.EXPRESSION_METADATA[exp.Sub]["annotator"](annotator, node)

    metadata = {
        **dialect.EXPRESSION_METADATA,
        **{kind: {"returns": T.DOUBLE} for kind in _DOUBLES},
        **{kind: {"returns": T.VARCHAR} for kind in _TEXTS},
        **{kind: {"annotator": of_first} for kind in (exp.ArgMin, exp.ArgMax)},
        **{kind: {"returns": T.BIGINT} for kind in (exp.StrPosition, exp.ArrayPosition)},
        **{kind: {"returns": T.DATE} for kind in (exp.LastDay, exp.DateFromParts)},
        exp.Anonymous: {"annotator": of_call},
        exp.Sum: {"annotator": of_sum},
        exp.Sub: {"annotator": of_difference},
    }
    annotate_types(query, schema=schema, dialect=dialect, expression_metadata=metadata)


def spark_sql(query: exp.Expr) -> str:
    try:
        return _sql(query)
    except UnsupportedError as error:
        raise NotPortableError(str(error)) from None


def quoted(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _sql(node: exp.Expr) -> str:
    """The rules see DuckDB's nodes, and call this for the parts that they keep."""
    return str(_WRITER.sql(_rewritten(node.copy())))


def _rewritten(node: exp.Expr) -> exp.Expr:
    if isinstance(node, exp.Alias) and isinstance(node.this, exp.Column):
        return node.this if node.this.name == node.alias else node
    if rule := _RULES.get(type(node)):
        if (sql := rule(node)) is not None:
            return exp.Var(this=sql)
    elif type(node).__name__ not in _SAME:
        raise NotPortableError(node.sql("duckdb", comments=False)[:80])
    for child in list(node.iter_expressions()):
        if (new := _rewritten(child)) is not child:
            child.replace(new)
    if isinstance(node, exp.CTE):
        node.set("materialized", None)
    return node


_RULES: dict[type, Callable[[Any], str | None]] = {}


def _rule(*kinds: type) -> Callable[[Callable[[Any], str | None]], Callable[[Any], str | None]]:
    """A rule gives the SQL of a node, or None to leave it as it is."""

    def register(rule: Callable[[Any], str | None]) -> Callable[[Any], str | None]:
        _RULES.update(dict.fromkeys(kinds, rule))
        return rule

    return register


def _typed(node: exp.Expr) -> exp.Expr:
    if node.type is None or node.is_type(T.UNKNOWN):
        raise NotPortableError(f"{node.sql('duckdb', comments=False)[:80]}, of no known type")
    return node


def _is_whole(node: exp.Expr) -> bool:
    return node.is_type(*exp.DataType.INTEGER_TYPES)


def _is_real(node: exp.Expr) -> bool:
    return _typed(node).is_type(*exp.DataType.FLOAT_TYPES)


def _literal(node: exp.Expr) -> str:
    if not node.is_string:
        raise NotPortableError(f"{node.sql('duckdb')[:80]}, which is no constant")
    return node.name


def _text(node: exp.Expr) -> str:
    if node.is_type(T.FLOAT):
        return f"cast({_sql(node)} as string)"
    if _is_real(node):
        return f"transform(array(cast({_sql(node)} as double)), {_double_text()})[0]"
    return f"cast({_sql(node)} as string)"


def _double_text() -> str:
    """A lambda. Java writes an exponent from 1e7, and DuckDB from 1e16."""
    plain = r"regexp_replace(cast(cast(n as decimal(38, 21)) as string), '(\\.\\d+?)0*$', '$1')"
    power = "cast(substring_index(cast(n as string), 'E', -1) as int)"
    digits = r"regexp_replace(cast(n as string), '(\\.0)?E.*', '')"
    return (
        "n -> case when n = 0 or (abs(n) >= 1e-3 and abs(n) < 1e7) then cast(n as string) "
        "when isnan(n) then 'nan' "
        "when n = double('inf') then 'inf' when n = double('-inf') then '-inf' "
        f"when abs(n) >= 1e-4 and abs(n) < 1e16 then {plain} "
        f"else {digits} || format_string('e%+03d', {power}) end"
    )


def _exact_sum(node: exp.Expr, scale: int = 0) -> str:
    """Integers of up to 128 bits, summed in parts of 32: decimals are many times slower."""
    parts: tuple[str, ...]
    if _is_real(node):
        value = f"rint(({_sql(node)}) * 1e{scale})"
        # Java's own remainder of doubles is slow. These steps are exact too.
        high = f"cast({value} / {2**64}D as bigint)"
        rest = f"({value} - {high} * {2**64}D)"
        middle = f"cast({rest} / {2**32}D as bigint)"
        parts = (f"{rest} - {middle} * {2**32}D", middle, high)
    else:
        value = f"cast({_sql(node)} as bigint)"
        parts = (f"{value} & {2**32 - 1}", f"shiftright({value}, 32)")
    totals = (
        f"cast(sum(cast({part} as bigint)) as decimal(38, 0)) * {2 ** (32 * at)}"
        for at, part in enumerate(parts)
    )
    return f"(({' + '.join(totals)}) * {10**-scale:.{scale}f}BD)"


@_rule(exp.Sum)
def _sum(node: exp.Sum) -> str | None:
    """Any other sum of integers has 64 bits, and fails aloud beyond them."""
    cast = node.this
    if type(cast) is not exp.Cast or isinstance(node.parent, exp.Window | exp.Filter):
        return None
    if cast.to.is_type(T.INT128):
        return _exact_sum(cast.this)
    if cast.to.is_type(T.DECIMAL) and _is_real(cast.this):
        return _exact_sum(cast.this, int(cast.to.expressions[1].name))
    return None


@_rule(exp.Cast, exp.TryCast)
def _cast(node: exp.Cast) -> str | None:
    value, to = node.this, node.to
    if isinstance(value, exp.Null):
        wide = {T.UBIGINT: "bigint", T.INT128: "bigint", T.UINT128: "string"}
        return f"cast(null as {wide.get(to.this) or _sql(to)})"
    if isinstance(value, exp.Explode):
        return f"explode(cast({_sql(value.this)} as array<{_sql(to)}>))"
    if isinstance(value, exp.Sum) and _is_whole(value) and to.is_type(T.INT128, T.DOUBLE):
        total = _sum(value) or _exact_sum(value.this)
        return total if to.is_type(T.INT128) else f"cast({total} as double)"
    if to.is_type(T.INT128, T.UINT128, T.UBIGINT):
        raise NotPortableError(f"a cast to {to.sql('duckdb')}")
    if to.is_type(*exp.DataType.TEXT_TYPES):
        return _text(value)
    if to.is_type("array<text>") and value.is_type("array<double>"):
        return f"transform({_sql(value)}, {_double_text()})"
    if to.is_type(*exp.DataType.INTEGER_TYPES) and _typed(value).is_type(*exp.DataType.REAL_TYPES):
        rounded = f"{'rint' if _is_real(value) else 'round'}({_sql(value)})"
        return f"{'try_' * isinstance(node, exp.TryCast)}cast({rounded} as {_sql(to)})"
    if isinstance(node, exp.TryCast) and _typed(value).is_type(*exp.DataType.TEXT_TYPES):
        if to.is_type(T.DOUBLE):
            # Java takes 12d and 0x1p3 for numbers, and DuckDB takes 1_000.
            text = rf"regexp_replace({_sql(value)}, '(?<=\\d)_(?=\\d)', '')"
            return rf"try_cast(regexp_replace({text}, '[\\d.][dDfF]|[xX]', '?') as double)"
        if to.is_type(T.DATE):
            form = r"(?s)\A\s*(\d{4})([-/ \\])(\d\d?)\2(\d\d?)(?:[ T]\d\d?:\d.*|\s*)\z|.+"
            return f"try_cast(regexp_replace({_sql(value)}, {quoted(form)}, '$1-$3-$4') as date)"
    return f"{'try_' * isinstance(node, exp.TryCast)}cast({_sql(value)} as {_sql(to)})"


def _divided(top: str, bottom: str) -> str:
    """By zero it is infinite, or no number."""
    factor = f"if({bottom} = 0, double('inf'), 1D)"
    return f"(cast({top} as double) / if({bottom} = 0, 1, {bottom}) * {factor})"


@_rule(exp.Div)
def _division(node: exp.Div) -> str:
    top, bottom = _sql(node.left), f"cast({_sql(node.right)} as double)"
    is_safe = isinstance(node.right, exp.Nullif | exp.Pow) or node.right.is_number
    return f"(cast({top} as double) / {bottom})" if is_safe else _divided(top, bottom)


@_rule(exp.Corr)
def _correlation(node: exp.Corr) -> str:
    x, y = _sql(node.this), _sql(node.expression)
    return _divided(
        f"covar_pop({x}, {y})",
        f"sqrt(regr_sxx({x}, {y}) * regr_syy({x}, {y})) / regr_count({x}, {y})",
    )


@_rule(exp.Least, exp.Greatest)
def _extreme(node: exp.Expr) -> str | None:
    return None if node.expressions else f"({_sql(node.this)})"


@_rule(exp.Floor, exp.Ceil)
def _whole_part(node: exp.Expr) -> str:
    return f"cast({node.key}({_sql(node.this)}) as double)"


@_rule(exp.Round)
def _round(node: exp.Round) -> str:
    value = f"cast({_sql(node.this)} as double)"
    if not (digits := node.args.get("decimals")):
        return f"round({value})"
    up, down = (f"pow(10, (abs({_sql(digits)}) {sign} ({_sql(digits)})) / 2)" for sign in "+-")
    return f"(round({value} * {up} / {down}) / {up} * {down})"


@_rule(exp.Log)
def _logarithm(node: exp.Log) -> str:
    return f"log{int(node.this.name)}({_sql(node.expression)})"


@_rule(exp.Add, exp.Sub)
def _arithmetic(node: exp.Binary) -> str | None:
    if not node.left.is_type(T.DATE):
        return None
    day, right, sign = _sql(node.left), node.right, "-" * isinstance(node, exp.Sub)
    if isinstance(right, exp.Interval):
        add = {"DAY": "date_add", "MONTH": "add_months"}[right.text("unit").upper()]
        return f"{add}({day}, {sign}cast({_sql(right.this)} as int))"
    if _typed(right).is_type(T.DATE):
        return f"datediff({day}, {_sql(right)})"
    return f"date_add({day}, {sign}cast({_sql(right)} as int))"


@_rule(exp.DateDiff)
def _days_between(node: exp.DateDiff) -> str:
    if node.text("unit").upper() != "DAY":
        raise NotPortableError(node.sql("duckdb"))
    return f"datediff({_sql(node.this)}, {_sql(node.expression)})"


@_rule(exp.TimestampTrunc, exp.DateTrunc)
def _start_of(node: exp.Expr) -> str:
    return f"trunc({_sql(node.this)}, '{node.text('unit')}')"


@_rule(exp.TimeToStr)
def _date_text(node: exp.TimeToStr) -> str:
    form = java_date_format(_literal(node.args["format"]), is_parsed=False)
    return f"date_format({_sql(node.this)}, {quoted(form)})"


@_rule(exp.Mod)
def _remainder(node: exp.Mod) -> str | None:
    if not node.left.is_type(T.UINT128):
        return None
    high, low = (f"cast(conv(substr(h, {at}, 16), 16, 10) as decimal(20, 0))" for at in (1, 17))
    by = int(node.right.name)
    remainder = f"({high} % {by} * {2**64 % by} + {low}) % {by}"
    return f"transform(array({_sql(node.left)}), h -> cast({remainder} as bigint))[0]"


@_rule(exp.BitwiseAnd)
def _bits(node: exp.BitwiseAnd) -> str:
    shifted = node.left.unnest()
    if not isinstance(shifted, exp.BitwiseRightShift):
        return f"({_sql(node.left)} & {_sql(node.right)})"
    # Some bits of a `stable_hash`, as `uniform_draw` takes them.
    width, shift = int(node.right.this.name).bit_length(), _sql(shifted.right.this)
    halves = (
        f"lpad(conv(substr({_sql(shifted.left)}, {at}, 16), 16, 2), 64, '0')" for at in (1, 17)
    )
    part = f"substr({' || '.join(halves)}, cast({129 - width} - ({shift}) as int), {width})"
    return f"cast(conv({part}, 2, 10) as bigint)"


def _comparable(node: exp.Expr) -> str:
    """A list whose nulls count, and come last."""
    if node.is_type(T.ARRAY):
        return f"transform({_sql(node)}, item -> struct(item is null, item))"
    return _sql(node)


def _hashable(node: exp.Expr) -> str:
    """Spark compiles no step of a query that has a lambda, so a list of texts does without."""
    if node.is_type("array<text>"):
        return f"{_sql(node)}, array_join({_sql(node)}, chr(0), chr(1))"
    return _comparable(node)


@_rule(exp.Ordered)
def _ordered(node: exp.Ordered) -> str:
    value = _comparable(node.this)
    if node.this.is_type(T.UBIGINT):
        value = f"({value} ^ shiftleft(1L, 63))"
    nulls = "first" if node.args.get("nulls_first") else "last"
    return f"{value} {'desc' if node.args.get('desc') else 'asc'} nulls {nulls}"


@_rule(exp.ArrayAgg, exp.Filter)
def _list_of(node: exp.Expr) -> str | None:
    """It keeps nulls, and is null for no rows."""
    call = node.this if isinstance(node, exp.Filter) else node
    if not isinstance(call, exp.ArrayAgg):
        return None
    value, keys = call.this, []
    if isinstance(value, exp.Order):
        if any(one.args.get("desc") for one in value.expressions):
            raise NotPortableError("a list in falling order")
        keys = [f"({_sql(one.this)}) is null, {_sql(one.this)}" for one in value.expressions]
        value = value.this
    collect = "collect_set" if isinstance(value, exp.Distinct) else "collect_list"
    value = value.expressions[0] if isinstance(value, exp.Distinct) else value
    items = f"{collect}(named_struct('k', struct({', '.join(keys) or 1}), 'v', {_sql(value)}))"
    items += f" filter ({_sql(node.expression)})" if call is not node else ""
    return f"if(size({items}) > 0, sort_array({items}).v, null)"


@_rule(exp.GroupConcat)
def _joined(node: exp.GroupConcat) -> str:
    items = _list_of(exp.ArrayAgg(this=node.this.copy()))
    return f"array_join({items}, {_sql(node.args['separator'])})"


@_rule(exp.GenerateSeries)
def _series(node: exp.GenerateSeries) -> str:
    first, last = (_sql(node.args[key]) for key in ("start", "end"))
    return f"if({first} <= {last}, sequence({first}, {last}), array())"


@_rule(exp.Bracket)
def _item(node: exp.Bracket) -> str:
    [key] = node.expressions
    if node.find_ancestor(exp.Lambda) and isinstance(node.this, exp.Identifier) and key.is_int:
        return f"{_sql(node.this)}.`{int(key.name) - 1}`"
    at = _sql(key) if key.is_string else f"nullif(cast({_sql(key)} as int), 0)"
    return f"try_element_at({_sql(node.this)}, {at})"


@_rule(exp.ArrayPosition)
def _position(node: exp.ArrayPosition) -> str:
    return f"nullif(array_position({_sql(node.this)}, {_sql(node.expression)}), 0)"


@_rule(exp.DPipe)
def _concatenation(node: exp.DPipe) -> str:
    return f"concat({', '.join(map(_text, node.flatten(unnest=False)))})"


@_rule(exp.ConcatWs)
def _separated(node: exp.ConcatWs) -> str:
    return f"concat_ws({', '.join(map(_text, node.expressions))})"


@_rule(exp.Chr)
def _character(node: exp.Chr) -> str:
    return quoted(chr(int(node.expressions[0].name)))


@_rule(exp.Lower)
def _lower(node: exp.Lower) -> str:
    return f"lower(replace(replace({_sql(node.this)}, 'İ', 'i'), 'Σ', 'σ'))"


@_rule(exp.Upper)
def _upper(node: exp.Upper) -> str:
    return f"upper(replace({_sql(node.this)}, 'ß', 'ẞ'))"


@_rule(exp.Left, exp.Right)
def _end_of(node: exp.Expr) -> str:
    text, count = _sql(node.this), _sql(node.expression)
    return f"{node.key}({text}, if({count} < 0, length({text}) + {count}, {count}))"


@_rule(exp.Substring)
def _substring(node: exp.Substring) -> str:
    text, start, count = (_sql(node.args[key]) for key in ("this", "start", "length"))
    first = f"if({start} < 0, length({text}) + {start} + 1, {start})"
    low, high = (f"greatest({end}({first}, {first} + {count}), 1)" for end in ("least", "greatest"))
    return f"if({start} + {count} is null, null, substring({text}, {low}, {high} - {low}))"


@_rule(exp.SplitPart)
def _part(node: exp.SplitPart) -> str:
    parts = (_sql(node.args[key]) for key in ("this", "delimiter", "part_index"))
    return f"split_part({', '.join(parts)})"


@_rule(exp.Split)
def _split(node: exp.Split) -> str:
    mark = rf"\Q{_literal(node.expression)}\E"
    return f"split({_sql(node.this)}, {quoted(mark)})"


@_rule(exp.Like)
def _like(node: exp.Like) -> str:
    test = "not like" if node.args.get("negate") else "like"
    return rf"({_sql(node.this)} {test} replace({_sql(node.expression)}, '\\', '\\\\'))"


@_rule(exp.Format)
def _format(node: exp.Format) -> str:
    if node.name != "{:,.2f}":
        raise NotPortableError(f"the format {node.name}")
    return f"format_number({_sql(node.expressions[0])}, 2)"


def _pattern(node: exp.Expr, around: str = "{}") -> str:
    return quoted(around.format(java_pattern(_literal(node))))


@_rule(exp.RegexpLike, exp.RegexpFullMatch)
def _matches(node: exp.Expr) -> str:
    around = r"\A(?:{})\z" if isinstance(node, exp.RegexpFullMatch) else "{}"
    return f"regexp_like({_sql(node.this)}, {_pattern(node.expression, around)})"


@_rule(exp.RegexpExtract, exp.RegexpExtractAll)
def _extract(node: exp.Expr) -> str:
    name = "regexp_extract" + "_all" * isinstance(node, exp.RegexpExtractAll)
    return f"{name}({_sql(node.this)}, {_pattern(node.expression)}, {node.text('group') or 0})"


@_rule(exp.RegexpReplace)
def _replace(node: exp.RegexpReplace) -> str:
    text, new = _sql(node.this), _literal(node.args["replacement"])
    if node.text("modifiers") == "g":
        found = _pattern(node.expression)
        return f"regexp_replace({text}, {found}, {quoted(java_replacement(new, 0))})"
    first = _pattern(node.expression, r"\A([\s\S]*?)({})")
    return f"regexp_replace({text}, {first}, {quoted('$1' + java_replacement(new, 2))})"


def _normalised(text: str, form: str) -> str:
    """Spark has no such function, but comes with ICU."""
    call = f"reflect('com.ibm.icu.text.Normalizer', '{form}', {text}, false)"
    return f"if(octet_length({text}) > length({text}), {call}, {text})"


@_rule(exp.Anonymous)
def _call(node: exp.Anonymous) -> str:
    name, given = node.name.lower(), node.expressions
    if name == "hash":
        # xxhash64 passes over a null, so a constant marks the end of each value.
        values = (f"{_hashable(one)}, {2**62 + at}" for at, one in enumerate(given))
        return f"xxhash64({', '.join(values)})"
    first = _sql(given[0]) if given else ""
    match name:
        case "md5_number":
            backwards = "".join(f"${at}" for at in range(16, 0, -1))
            return f"regexp_replace(md5({first}), '{'(..)' * 16}', '{backwards}')"
        case "nfc_normalize":
            return _normalised(first, "compose")
        case "strip_accents":
            bare = rf"regexp_replace({_normalised(first, 'decompose')}, '\\p{{M}}', '')"
            return _normalised(bare, "compose")
        case "list_position":
            return f"nullif(array_position({first}, {_sql(given[1])}), 0)"
        case "regexp_split_to_array":
            return f"split({first}, {_pattern(given[1])})"
        case "list_zip":
            lists = ", ".join(f"coalesce({_sql(one)}, array())" for one in given)
            return f"arrays_zip({lists})"
        case "map_concat":
            return f"map_concat({', '.join(map(_sql, given))})"
        case "timezone":
            # The session's zone is UTC.
            return f"from_utc_timestamp({_sql(given[1])}, {first})"
        case "try_strptime":
            form = java_date_format(_literal(given[1]), is_parsed=True)
            return f"try_to_timestamp(trim({first}), {quoted(form)})"
    raise NotPortableError(f"the function {name}")
