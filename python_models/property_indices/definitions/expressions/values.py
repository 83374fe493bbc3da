"""A typed value as SQL, and how one type becomes another."""

from dataclasses import dataclass, replace

from property_indices.reading import Kind

SQL_TYPES = {
    Kind.TEXT: "varchar",
    Kind.NUMBER: "double",
    Kind.DATE: "date",
    Kind.FLAG: "boolean",
    Kind.PERIOD: "varchar",
}
NO_TEXT = "cast(null as varchar)"


@dataclass(frozen=True)
class Value:
    """SQL for one column: its value, the text that couldn't be parsed, and its currency."""

    sql: str
    bad: str = NO_TEXT
    currency: str = NO_TEXT
    # A price's text, where it is written as a rent: `2,000/month`.
    as_rent: str = NO_TEXT


def first_text(*texts: str) -> str:
    """SQL for the first of these that is not null."""
    some = [text for text in dict.fromkeys(texts) if text != NO_TEXT] or [NO_TEXT]
    return f"coalesce({', '.join(some)})" if some[1:] else some[0]


def finite(number: str) -> str:
    return f"case when abs({number}) < 1e308 then {number} end"


def within_years(day: str) -> str:
    """The reader's range. A year such as 23 is a slip, and would stretch a series to match."""
    return f"case when year({day}) between 1901 and 2100 then {day} end"


def as_text(sql: str, kind: Kind) -> str:
    if kind is Kind.NUMBER:
        return (
            f"case when {sql} = floor({sql}) and abs({sql}) < 1e18 "
            f"then cast(cast({sql} as bigint) as varchar) else cast({sql} as varchar) end"
        )
    return sql if kind is Kind.TEXT else f"cast({sql} as varchar)"


def converted(sql: str, kind: Kind, wanted: Kind) -> str | None:
    """SQL that is null where the value has no such form. None if no value of its kind has."""
    if kind is wanted:
        return sql
    if SQL_TYPES[wanted] == "varchar":
        return as_text(sql, kind)
    match kind, wanted:
        case Kind.TEXT, Kind.NUMBER:
            return finite(f"try_cast({sql} as double)")
        case Kind.FLAG, Kind.NUMBER:
            return f"cast(cast({sql} as integer) as double)"
        case Kind.NUMBER, Kind.FLAG:
            return f"case {sql} when 1 then true when 0 then false end"
        case Kind.TEXT, Kind.FLAG:
            return (
                f"case when lower({sql}) in ('true', 'yes', 'y', 't', '1') then true "
                f"when lower({sql}) in ('false', 'no', 'n', 'f', '0') then false end"
            )
        case (Kind.TEXT | Kind.NUMBER, Kind.DATE):
            # Only the forms that begin with the year: the others are ambiguous.
            text = as_text(sql, kind)
            forms = ("%Y-%m", "%Y%m", "%Y%m%d")
            parsed = {form: f"cast(try_strptime({text}, '{form}') as date)" for form in forms}
            return within_years(
                f"case when length({text}) = 6 then {parsed['%Y%m']} "
                f"when length({text}) = 7 and {text} like '____-%' then {parsed['%Y-%m']} "
                f"when length({text}) = 8 and {text} not like '%-%' then {parsed['%Y%m%d']} "
                f"else try_cast({text} as date) end"
            )
    return None


def convert(value: Value, kind: Kind, wanted: Kind) -> Value:
    """What has no such form is unreadable. Raises a ValueError if nothing of its kind has one."""
    sql = converted(value.sql, kind, wanted)
    if sql is None:
        raise ValueError(f"it is a {kind}, where a {wanted} is needed")
    if kind is wanted or kind is Kind.FLAG or SQL_TYPES[wanted] == "varchar":
        return replace(value, sql=sql)
    failed = f"case when ({sql}) is null then {as_text(value.sql, kind)} end"
    return replace(value, sql=sql, bad=first_text(value.bad, failed))
