"""One date or period, read day first and month first."""

import re
from contextlib import suppress
from datetime import date, timedelta

from property_indices.reading.months import english_months

# Leaves out Hijri years, and the dates that Excel makes of zero and other small numbers.
YEARS = range(1901, 2101)
# Valid in Python and in DuckDB.
TIME_OF_DAY = (
    r"(?i)(?:,? +(?:at +)?|t)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? *(?:[ap]\.?m\.?|ص|م)?"
    r" *(?:z|utc|gmt|gst|wat)? *(?:[-+][0-9]{2}(?::?[0-9]{2})?)? *$"
)
TIME = re.compile(TIME_OF_DAY)
_FILLER = re.compile(
    r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b[., ]*"
    r"|(?<=[0-9])(?:st|nd|rd|th)\b(?: of\b)?"
)
_TOKEN = re.compile(r"[0-9]+|[^-0-9 /.,']+")
_SERIAL = re.compile(r"([0-9]{5})(?:[.,][0-9]+)?")
_COMPACT = re.compile(r"((?:19|20)[0-9]{2})([0-9]{2})(?:([0-9]{2})(?:t?[0-9]{6}z?)?)?(?:\.0)?")
_YEAR_THEN_PART = re.compile(r"(?P<year>[0-9]{4})[-/ _.]*(?P<unit>[qshm])(?P<part>[0-9]{1,2})")
_PART_THEN_YEAR = re.compile(
    r"(?:(?P<unit>[qsh])(?P<part>[1-4])|(?P<part2>[1-4])(?P<unit2>[qsh]))"
    r"[-/ _.,']*(?P<year>[0-9]{4}|[0-9]{2})"
)
# A time anywhere in the text, with any zone: `Sun Jan 01 00:00:00 EDT 2023`.
_ANY_TIME = re.compile(
    r"(?:^|,? (?:at |- )?|t)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? ?(?:[ap]\.?m\b\.?)? ?"
    r"(?:(?!oct|sept)(?:z|utc|msk|[a-z]{1,4}t)\b)? ?(?:[-+][0-9]{2}:?(?:[0-9]{2})?)? ?(?:[(\[].*)?"
)
# Seconds since 1970, or their thousandths, millionths or billionths. Valid in DuckDB too.
EPOCH = r"([1-9][0-9]{8,9})((?:[0-9]{3}){0,3})(?:\.[0-9]+)?"
# These digits are a date with its hour, or hour and minute.
DATE_AND_HOUR = r"((?:19|20)[0-9]{2})(0[1-9]|1[0-2])([0-3][0-9])(?:[0-9]{2}){1,2}"
_ORDINALS = {"first": "1", "second": "2", "third": "3", "fourth": "4"}
_QUARTER = re.compile(r" ?(?:quarter|qtr|quartal|trimestre|trim|四半期|季度|분기)\.?(?: of)? ?")

Readings = tuple[date | None, date | None]


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 50 else 1900)
    return int(digits) if len(digits) == 4 else 0


def make_date(year: str, month: str | int, day: str) -> date | None:
    try:
        return date(whole, int(month), int(day)) if (whole := _year(year)) in YEARS else None
    except (ValueError, OverflowError):
        return None


def tokens_of(simple: str) -> tuple[str, list[str]]:
    """The parts of a date, and their shape: 9 for digits, m for a month's name, ? for the rest."""
    tokens = _TOKEN.findall(_FILLER.sub("", TIME.sub("", simple)))
    shape = (
        "9" if t.isascii() and t.isdigit() else "m" if t in english_months() else "?"
        for t in tokens
    )
    return "".join(shape), tokens


def timeless(simple: str) -> str:
    return _ANY_TIME.sub(" ", simple).strip()


def is_dateish(simple: str) -> bool:
    """Whether text is made of a date's parts, even if they make no date."""
    return "?" not in tokens_of(simple)[0] or parse_worded_span(simple) is not None


def _month_alone(simple: str) -> date | None:
    shape, parts = tokens_of(simple)
    if (found := _COMPACT.fullmatch(simple)) and not found[3]:
        return make_date(found[1], found[2], "1")
    if shape == "m9":
        return make_date(parts[1], english_months()[parts[0]], "1")
    if shape in ("9m", "99") and len(parts[0]) == 4:
        # 2017.1 may be January, October or a first quarter.
        unclear = re.fullmatch(r"[0-9]{4}[.,][0-9]", simple)
        return (
            None if unclear else make_date(parts[0], english_months().get(parts[1], parts[1]), "1")
        )
    if shape == "99" and len(parts[1]) == 4:
        return make_date(parts[1], parts[0], "1")
    return None


def parse_date(simple: str) -> Readings:
    """The date if the day comes first, and if the month does. Most forms give the same."""
    found = parse_plain_date(simple)
    if any(found):
        return found
    if parts := re.fullmatch(DATE_AND_HOUR, simple):
        one = make_date(parts[1], parts[2], parts[3])
    elif parts := re.fullmatch(EPOCH, simple):
        one = date(1970, 1, 1) + timedelta(seconds=int(parts[1]))
        one = one if one.year in YEARS else None
    elif (span := parse_worded_span(simple)) and span[4:]:
        months = {"Q": 3, "S": 6}.get(span[5], 1)
        one = date(int(span[:4]), (int(span[5:].lstrip("QS")) - 1) * months + 1, 1)
    else:
        return parse_plain_date(re.sub("[年月日년월일]", " ", timeless(simple)).strip())
    return one, one


def parse_plain_date(simple: str) -> Readings:
    """The common forms: no quarter, epoch time or time within the date."""
    if len(simple) == 10 and simple[4] == simple[7] == "-":
        with suppress(ValueError):
            day = date.fromisoformat(simple)
            return (day, day) if day.year in YEARS else (None, None)
    shape, parts = tokens_of(simple)
    one: date | None
    if found := _SERIAL.fullmatch(simple):
        one = date(1899, 12, 30) + timedelta(int(found[1]))
        one = one if one.year in YEARS else None
    elif (found := _COMPACT.fullmatch(TIME.sub("", simple))) and found[3]:
        one = make_date(found[1], found[2], found[3])
    elif shape in ("999", "9m9") and len(parts[0]) == 4:
        one = make_date(parts[0], english_months().get(parts[1], parts[1]), parts[2])
    elif shape == "999":
        return make_date(parts[2], parts[1], parts[0]), make_date(parts[2], parts[0], parts[1])
    elif shape == "9m9":
        one = make_date(parts[2], english_months()[parts[1]], parts[0])
    elif shape == "m99":
        one = make_date(parts[2], english_months()[parts[0]], parts[1])
    else:
        one = _month_alone(simple)
    return one, one


def parse_short_year_first(simple: str) -> date | None:
    """The third way to read 17-01-15."""
    shape, parts = tokens_of(simple)
    fits = shape == "999" and len(parts[0]) == len(parts[2]) == 2
    return make_date(parts[0], parts[1], parts[2]) if fits else None


def parse_span(simple: str) -> str | None:
    """A year, half-year, quarter or month, in its canonical spelling."""
    if re.fullmatch(r"[0-9]{4}(?:\.0)?", simple):
        return simple[:4] if int(simple[:4]) in YEARS else None
    simple = re.sub(r"(?:quarter|qtr) ?", "q", simple)
    if found := _YEAR_THEN_PART.fullmatch(simple) or _PART_THEN_YEAR.fullmatch(simple):
        unit = (found["unit"] or found["unit2"]).replace("h", "s")
        year, part = _year(found["year"]), int(found["part"] or found["part2"])
        if year not in YEARS or not 1 <= part <= {"s": 2, "q": 4, "m": 12}[unit]:
            return None
        return f"{year}-{part:02}" if unit == "m" else f"{year}-{unit.upper()}{part}"
    month = _month_alone(simple)
    return f"{month:%Y-%m}" if month else None


def parse_worded_span(simple: str) -> str | None:
    """As `parse_span`, and also `1st quarter 2023`, `T1 2023` and `2023年第1四半期`."""
    text = re.sub("|".join(_ORDINALS), lambda word: _ORDINALS[word[0]], simple)
    text = re.sub(r"(?<=[0-9])(?:st|nd|rd|th|er|e|o|\.(?= ))(?![a-z])|第", "", text)
    text = re.sub(r"(?<![a-z])t(?![a-z])", "q", _QUARTER.sub("q", text))
    return parse_span(re.sub(r"^([0-9]{4})[-/ 年년]+([1-4])q$", r"\1q\2", text))


def shape_of(simple: str, day_first: bool) -> str:
    """A readable date's form, for the record of how a file was read."""
    shape, parts = tokens_of(simple)
    if not any(parse_plain_date(simple)) and any(parse_date(simple)):
        return f"like {simple}"
    if _SERIAL.fullmatch(simple):
        return "Excel serial"
    if len(parts) < 2 or "?" in shape or _COMPACT.fullmatch(simple):
        return "%Y%m%d" if len(parts[0]) >= 8 else "%Y%m"
    if len(parts[0]) == 4 and shape[0] == "9":
        fields = "Ymd"
    elif len(parts) == 2:
        fields = "mY"
    else:
        fields = "dmY" if shape == "9m9" or (day_first and shape == "999") else "mdY"
    codes = iter(
        "%b" if kind == "m" else "%y" if field == "Y" and len(part) == 2 else f"%{field}"
        for field, kind, part in zip(fields, shape, parts, strict=False)
    )
    return _TOKEN.sub(lambda _: next(codes, ""), _FILLER.sub("", TIME.sub("", simple)))
