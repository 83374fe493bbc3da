"""The functions and operators that an expression may use, and the SQL of each.

Where a database would raise an error, the SQL gives null. `compiler` has those whose arguments
take their type from each other: comparisons, `case` and `coalesce`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

import duckdb

from property_indices.common.errors import suggest
from property_indices.common.text import sql_caseless, sql_text
from property_indices.definitions.expressions.addresses import address_parts, street_of, town_of
from property_indices.definitions.expressions.sizes import LONGEST_TEXT
from property_indices.definitions.expressions.values import finite, within_years
from property_indices.reading.model import Kind

# In a signature, a small letter takes a value of that type, and `K` a constant as it is written.
KINDS = {"n": Kind.NUMBER, "t": Kind.TEXT, "d": Kind.DATE, "f": Kind.FLAG}


@dataclass(frozen=True)
class Function:
    takes: str
    gives: Kind
    # A format, or a function, of the arguments' SQL.
    sql: str | Callable[..., str]
    # The values of its last arguments, where they are left out.
    defaults: tuple[float | str, ...] = ()
    # It has no value for some arguments, and the row's result is then unreadable.
    can_fail: bool = False
    # Its last argument may be repeated.
    is_variadic: bool = False
    # A slow first step on its first argument, which other calls may share.
    prepares: Callable[[str], str] | None = None


def _whole(number: str, most: int = 1_000_000) -> str:
    if re.fullmatch(r"cast\('[0-9]{1,3}\.0' as double\)", number):
        return number.split("'")[1].removesuffix(".0")
    return f"cast(case when abs({number}) <= {most} then round({number}) end as integer)"


def _checked(query: str, constant: str, what: str) -> str:
    """A constant as SQL, once the database has shown that it can use it."""
    try:
        with duckdb.connect() as connection:
            connection.execute(query, [constant])
    except duckdb.Error as error:
        cause = str(error).splitlines()[0].partition(": ")[2]
        raise ValueError(f"'{constant}' is no {what}: {cause}") from None
    return sql_text(constant)


def _pattern(pattern: str, options: str = "") -> str:
    if set(options) - set("gi"):
        raise ValueError(f"'{options}' are no options of a pattern. Use g, i or gi")
    flags = "(?i)" * ("i" in options)
    return _checked("select regexp_matches('', ?)", flags + pattern, "regular expression")


def _group(pattern: str, group: str) -> str:
    if not re.fullmatch("[0-9]", group):
        raise ValueError(f"'{group}' is no group of a pattern. Give 0 to 9")
    count = len(re.findall(r"\((?!\?[^P<])", re.sub(r"\\.|\[\^?\]?[^]]*\]", "", pattern)))
    if int(group) > count:
        raise ValueError(f"the pattern '{pattern}' has no group {group}. Put one in brackets")
    return group


def _unless_long(made: str, text: str, longest: str, length: str) -> str:
    """Each `replace` can multiply a length, so it is known first. `longest` is a cheaper bound."""
    fits = f"{longest} <= {LONGEST_TEXT} or {length} <= greatest(length({text}), {LONGEST_TEXT})"
    return f"case when {fits} then {made} end"


def _replace(text: str, old: str, new: str) -> str:
    made = f"replace({text}, {old}, {new})"
    if not can_grow("replace", text, old, new):
        return made
    rest = f"length(replace({text}, {old}, ''))"
    length = f"{rest} + (length({text}) - {rest}) / nullif(length({old}), 0) * length({new})"
    longest = f"cast(length({text}) as double) * length({new}) * sign(length({old}))"
    return _unless_long(made, text, longest, length)


def _replace_pattern(text: str, pattern: str, new: str, options: str) -> str:
    groups = re.findall(r"\\(.?)", new.replace("\\\\", ""))
    for group in groups:
        _group(pattern, group)
    found, every = _pattern(pattern, options), ", 'g'" * ("g" in options)
    made, marked, rest = (
        f"regexp_replace({text}, {found}, {sql_text(one)}{every})" for one in (new, "x", "")
    )
    if not new:
        return made
    whole, marked, rest = (f"cast(length({one}) as double)" for one in (text, marked, rest))
    length = f"{rest} + ({whole} - {rest}) * {len(groups)} + ({marked} - {rest}) * {len(new)}"
    return _unless_long(made, text, f"({whole} + 1) * {len(new) + 1}", length)


def can_grow(name: str, *arguments: str) -> bool:
    """Whether a function may fail for the length of its result. `arguments` are their SQL."""
    if name == "replace":
        old, new = (re.fullmatch("'([^']*)'", sql) for sql in arguments[1:])
        return not new or len(new[1]) > (len(old[1]) if old else 0)
    return name == "regexp_replace" and arguments[2] != ""


def _unit(unit: str, *valid: str) -> str:
    if (name := unit.lower().removesuffix("s")) not in valid:
        raise ValueError(f"'{unit}' is no unit of time here. {suggest(name, valid)}")
    return name


def _date_diff(unit: str, first: str, last: str) -> str:
    months = {"month": 1, "quarter": 3, "year": 12}.get(_unit(unit, "day", *_PERIODS))
    if months is None:
        return f"cast(date_diff('day', {first}, {last}) as double)"
    start, end = (
        f"floor((year({day}) * 12 + month({day}) - 1) / {months})" for day in (first, last)
    )
    return f"cast({end} - {start} as double)"


def _make_date(year: str, month: str, day: str) -> str:
    parts = (f"cast({_whole(part)} as varchar)" for part in (year, month, day))
    text = " || '-' || ".join(parts)
    return f"case when {year} between 1901 and 2100 then try_cast({text} as date) end"


def _format(form: str) -> str:
    return _checked("select strftime(date '2000-01-01', ?)", form, "format of dates")


def _parse_date(text: str, form: str) -> str:
    """The date as it is written. Two-digit years end in 2049, as the reader's do."""
    day = f"cast({_parse_time(text, form)} as date)"
    if "%y" in _codes(form):
        earlier = f"cast({day} - interval 1200 month as date)"
        day = f"case when year({day}) >= 2050 then {earlier} else {day} end"
    return within_years(day)


def _parse_time(text: str, form: str) -> str:
    """It passes over any zone: DuckDB would give the time in that of the machine."""
    _checked("select try_strptime('', ?)", form, "format of dates")
    for code, zone in _time_zone_patterns(form).items():
        text = f"regexp_replace({text}, {sql_text(zone)}, '\\1\\3')"
        form = "".join(part for part in _codes(form) if part != code).strip()
    return f"try_strptime({text}, {sql_text(form)})"


def _parse_instant(text: str, form: str) -> str:
    """The time in a form that the reader knows, with its distance from UTC if it gives that."""
    patterns = _time_zone_patterns(form)
    found = {
        code: f"regexp_extract({text}, {sql_text(zone)}, 2)" for code, zone in patterns.items()
    }
    zone = found.get("%z") or found.get("%Z", "'Z'")
    zone = f"case when regexp_matches({zone}, '(?i)^([-+].*|z|utc|gmt)$') then {zone} else '' end"
    day = f"cast({_parse_date(text, form)} as varchar)"
    return f"({day} || strftime({_parse_time(text, form)}, 'T%H:%M:%S') || {zone})"


def _codes(form: str) -> list[str]:
    return re.findall(r"%-?.|.", form, re.S)


def _time_zone_patterns(form: str) -> dict[str, str]:
    """For each code of a zone in a format, a pattern: what is before it, the zone, and the rest."""
    codes, patterns = _codes(form), {}
    if "%z" in codes:
        signs = sum(code in "+-" for code in codes[codes.index("%z") :])
        offset = "[-+][0-9]{2}(?::?[0-9]{2})?" + "|Z" * (codes[-1] == "%z")
        patterns["%z"] = f"^(.*)({offset})((?:[^-+]*[-+]){{{signs}}}[^-+]*)$"
    if "%Z" in codes:
        time = r":[0-9]{2}(?:\.[0-9]+)?(?: ?[ap]m\b)?[ (\[]*"
        patterns["%Z"] = rf"(?i)({time})([a-z]+(?:/[-\w/+]+)?)(.*)"
    return patterns


def has_zone(form: str) -> bool:
    """Whether a format reads a time with its zone, which may be a plain `Z` or `UTC`."""
    return bool(_time_zone_patterns(form) or re.search(r"%-?[HI].*(Z|UTC|GMT)", form))


def _padded(side: str) -> Function:
    def sql(text: str, length: str, fill: str) -> str:
        return f"{side}pad({text}, {_whole(length, 1000)}, nullif({fill}, ''))"

    return Function("tnt", _TEXT, sql, can_fail=True)


def _logarithm(name: str) -> Function:
    return Function("n", _NUMBER, f"{name}(case when {{0}} > 0 then {{0}} end)", can_fail=True)


_NUMBER, _TEXT, _DATE, _FLAG = Kind.NUMBER, Kind.TEXT, Kind.DATE, Kind.FLAG
_PERIODS = ("month", "quarter", "year")

FUNCTIONS: dict[str, Function] = {
    **{sign: Function("nn", _NUMBER, f"({{0}} {sign} {{1}})") for sign in "+-*"},
    "/": Function("nn", _NUMBER, "({0} / nullif({1}, 0))", can_fail=True),
    "//": Function("nn", _NUMBER, "floor({0} / nullif({1}, 0))", can_fail=True),
    "%": Function("nn", _NUMBER, "({0} % nullif({1}, 0))", can_fail=True),
    **{name: Function("n", _NUMBER, f"{name}({{0}})") for name in ("abs", "floor", "ceil")},
    "sign": Function("n", _NUMBER, "cast(sign({0}) as double)"),
    "trunc": Function("n", _NUMBER, "(sign({0}) * floor(abs({0})))"),
    "round": Function("nn", _NUMBER, lambda x, digits: f"round({x}, {_whole(digits, 99)})", (0.0,)),
    "sqrt": Function("n", _NUMBER, "sqrt(case when {0} >= 0 then {0} end)", can_fail=True),
    **{name: _logarithm(name) for name in ("ln", "log10", "log2")},
    "exp": Function("n", _NUMBER, "exp(case when {0} < 709 then {0} end)", can_fail=True),
    "power": Function(
        "nn",
        _NUMBER,
        finite("power({0}, case when {0} <> 0 or {1} >= 0 then {1} end)"),
        can_fail=True,
    ),
    **{
        name: Function("n", _NUMBER, f"{name}({finite('{0}')})")
        for name in ("sin", "cos", "radians")
    },
    **{name: Function("ff", _FLAG, f"({{0}} {name} {{1}})") for name in ("and", "or")},
    "not": Function("f", _FLAG, "(not {0})"),
    "||": Function("tt", _TEXT, "({0} || {1})"),
    "concat": Function(
        "t", _TEXT, lambda *texts: f"concat_ws('', {', '.join(texts)})", is_variadic=True
    ),
    "concat_ws": Function(
        "tt", _TEXT, lambda *texts: f"concat_ws({', '.join(texts)})", is_variadic=True
    ),
    **{name: Function("t", _TEXT, f"{name}({{0}})") for name in ("lower", "upper")},
    **{
        name: Function("tt", _TEXT, f"{name}({{0}}, {{1}})", (" ",))
        for name in ("trim", "ltrim", "rtrim")
    },
    "length": Function("t", _NUMBER, "cast(length({0}) as double)"),
    "strpos": Function("tt", _NUMBER, "cast(strpos({0}, {1}) as double)"),
    "left": Function("tn", _TEXT, lambda text, count: f"left({text}, {_whole(count)})"),
    "right": Function("tn", _TEXT, lambda text, count: f"right({text}, {_whole(count)})"),
    "substr": Function(
        "tnn",
        _TEXT,
        lambda text, start, count: f"substring({text}, {_whole(start)}, {_whole(count)})",
        (1e6,),
    ),
    "split_part": Function(
        "ttn", _TEXT, lambda text, mark, at: f"split_part({text}, {mark}, nullif({_whole(at)}, 0))"
    ),
    "replace": Function("ttt", _TEXT, _replace),
    "translate": Function("ttt", _TEXT, "translate({0}, {1}, {2})"),
    "lpad": _padded("l"),
    "rpad": _padded("r"),
    "like": Function("tt", _FLAG, f"({sql_caseless('{0}')} like {sql_caseless('{1}')})"),
    **{
        name: Function("tt", _FLAG, f"{name}({sql_caseless('{0}')}, {sql_caseless('{1}')})")
        for name in ("contains", "starts_with", "ends_with")
    },
    "regexp_matches": Function(
        "tKK", _FLAG, lambda text, *pattern: f"regexp_matches({text}, {_pattern(*pattern)})", ("",)
    ),
    "regexp_full_match": Function(
        "tKK",
        _FLAG,
        lambda text, form, how: f"regexp_matches({text}, {_pattern(f'^(?:{form})$', how)})",
        ("",),
    ),
    "regexp_extract": Function(
        "tKKK",
        _TEXT,
        lambda text, form, at, how: (
            f"regexp_extract({text}, {_pattern(form, how)}, {_group(form, at)})"
        ),
        (0.0, ""),
    ),
    "regexp_replace": Function("tKKK", _TEXT, _replace_pattern, ("",)),
    "street_of": Function("t", _TEXT, street_of, prepares=address_parts),
    "town_of": Function("tt", _TEXT, town_of, prepares=address_parts),
    **{name: Function("d", _NUMBER, f"cast({name}({{0}}) as double)") for name in _PERIODS},
    "day": Function("d", _NUMBER, "cast(day({0}) as double)"),
    "make_date": Function("nnn", _DATE, _make_date, can_fail=True),
    "last_day": Function("d", _DATE, "last_day({0})"),
    "date_trunc": Function(
        "Kd",
        _DATE,
        lambda unit, day: f"cast(date_trunc('{_unit(unit, *_PERIODS)}', {day}) as date)",
    ),
    "date_diff": Function("Kdd", _NUMBER, _date_diff),
    **{
        f"add_{unit}s": Function(
            "dn",
            _DATE,
            lambda day, count, unit=unit: within_years(
                f"cast({day} + interval ({_whole(count, 100_000)}) {unit} as date)"
            ),
            can_fail=True,
        )
        for unit in ("day", "month")
    },
    "strptime": Function("tK", _DATE, _parse_date, can_fail=True),
    "strftime": Function("dK", _TEXT, lambda day, form: f"strftime({day}, {_format(form)})"),
    **{f"as {kind}": Function(letter, kind, "{0}") for letter, kind in KINDS.items()},
}

# What `strptime` does where its format has a zone. The reader then finds the date.
PARSE_INSTANT = Function("tK", _TEXT, _parse_instant, can_fail=True)

# Other databases' names for the same.
SYNONYMS = {
    **{"pow": "power", "ceiling": "ceil", "mod": "%", "substring": "substr", "instr": "strpos"},
    **{"len": "length", "datediff": "date_diff", "regexp_like": "regexp_matches"},
    **{"ifnull": "coalesce", "nvl": "coalesce"},
}
