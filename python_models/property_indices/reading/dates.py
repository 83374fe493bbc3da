"""One date or period, read day first and month first."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from property_indices.common.errors import InputError

# Leaves out Hijri years, and the dates that Excel makes of zero and other small numbers.
YEARS = range(1901, 2101)
# Valid in Python and in DuckDB.
TIME_OF_DAY = (
    r"(?i)(?:,? +(?:at +)?|t)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)? *(?:[ap]\.?m\.?|ص|م)?"
    r" *(?:z|utc|gmt|gst|wat)? *(?:[-+][0-9]{2}(?::?[0-9]{2})?)? *$"
)
_MONTH_NAMES = (
    "january يناير",
    "february فبراير",
    "march مارس",
    "april أبريل ابريل إبريل",
    "may مايو",
    "june يونيو",
    "july يوليو",
    "august أغسطس اغسطس",
    "september sept سبتمبر",
    "october أكتوبر اكتوبر",
    "november نوفمبر",
    "december ديسمبر",
)
_MONTHS = {
    spelling: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for spelling in (names[:3], *names.split())
}
_TIME = re.compile(TIME_OF_DAY)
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
_FORMAT_WORDS = {
    "yyyy": "%Y",
    "yy": "%y",
    "mmmm": "%B",
    "mmm": "%b",
    "mm": "%m",
    "m": "%m",
    "dd": "%d",
    "d": "%d",
}

Readings = tuple[date | None, date | None]


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 50 else 1900)
    return int(digits) if len(digits) == 4 else 0


def _date(year: str, month: str | int, day: str) -> date | None:
    try:
        return date(_year(year), int(month), int(day)) if _year(year) in YEARS else None
    except (ValueError, OverflowError):
        return None


def _tokens(simple: str) -> tuple[str, list[str]]:
    """The parts of a date, and their shape: 9 for digits, m for a month's name, ? for the rest."""
    tokens = _TOKEN.findall(_FILLER.sub("", _TIME.sub("", simple)))
    shape = ("m" if t in _MONTHS else "9" if t.isascii() and t.isdigit() else "?" for t in tokens)
    return "".join(shape), tokens


def is_dateish(simple: str) -> bool:
    """Whether text is made of a date's parts, even if they make no date."""
    return "?" not in _tokens(simple)[0] or parse_span(simple) is not None


def _month_alone(simple: str) -> date | None:
    shape, parts = _tokens(simple)
    if (found := _COMPACT.fullmatch(simple)) and not found[3]:
        return _date(found[1], found[2], "1")
    if shape == "m9":
        return _date(parts[1], _MONTHS[parts[0]], "1")
    if shape in ("9m", "99") and len(parts[0]) == 4:
        # 2017.1 may be January, October or a first quarter.
        unclear = re.fullmatch(r"[0-9]{4}[.,][0-9]", simple)
        return None if unclear else _date(parts[0], _MONTHS.get(parts[1], parts[1]), "1")
    if shape == "99" and len(parts[1]) == 4:
        return _date(parts[1], parts[0], "1")
    return None


def parse_date(simple: str) -> Readings:
    """The date if the day comes first, and if the month does. Most forms give the same."""
    if len(simple) == 10 and simple[4] == simple[7] == "-":
        with suppress(ValueError):
            day = date.fromisoformat(simple)
            return (day, day) if day.year in YEARS else (None, None)
    shape, parts = _tokens(simple)
    one: date | None
    if found := _SERIAL.fullmatch(simple):
        one = date(1899, 12, 30) + timedelta(int(found[1]))
        one = one if one.year in YEARS else None
    elif (found := _COMPACT.fullmatch(_TIME.sub("", simple))) and found[3]:
        one = _date(found[1], found[2], found[3])
    elif shape in ("999", "9m9") and len(parts[0]) == 4:
        one = _date(parts[0], _MONTHS.get(parts[1], parts[1]), parts[2])
    elif shape == "999":
        return _date(parts[2], parts[1], parts[0]), _date(parts[2], parts[0], parts[1])
    elif shape == "9m9":
        one = _date(parts[2], _MONTHS[parts[1]], parts[0])
    elif shape == "m99":
        one = _date(parts[2], _MONTHS[parts[0]], parts[1])
    else:
        one = _month_alone(simple)
    return one, one


def parse_short_year_first(simple: str) -> date | None:
    """The third way to read 17-01-15."""
    shape, parts = _tokens(simple)
    fits = shape == "999" and len(parts[0]) == len(parts[2]) == 2
    return _date(parts[0], parts[1], parts[2]) if fits else None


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


def shape_of(simple: str, day_first: bool) -> str:
    """A readable date's form, for the record of how a file was read."""
    shape, parts = _tokens(simple)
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
    return _TOKEN.sub(lambda _: next(codes, ""), _FILLER.sub("", _TIME.sub("", simple)))


class DateFormat:
    """The user's `date_format`. It binds the order of the parts; separators and times may vary."""

    def __init__(self, given: str, name: str) -> None:
        pattern = given.strip()
        if "%" not in pattern:
            pattern = re.sub(r"[ t]h.*", "", pattern.lower())
            pattern = re.sub(r"y+|m+|d+", lambda run: _FORMAT_WORDS.get(run[0], "%Y"), pattern)
        self._pattern = re.sub(r"(?:,? +|T)%-?[HIT].*", "", pattern).replace("%-", "%")
        codes = "".join(re.findall(r"%(.)", self._pattern))
        self._order = codes.lower().replace("b", "m")
        if sorted(self._order) not in (["d", "m", "y"], ["m", "y"], ["y"]) or "M" in codes:
            raise InputError(
                f"{name}: `date_format` is '{given}', which does not give a day, month and year. "
                "Write it like '%d/%m/%Y' or '%m/%d/%Y'."
            )

    def parse(self, simple: str) -> date | None:
        with suppress(ValueError):
            found = datetime.strptime(_TIME.sub("", simple), self._pattern).date()
            if found.year in YEARS and "%y" not in self._pattern:
                return found
            if "%y" in self._pattern:
                return _date(f"{found:%y}", found.month, str(found.day))
        shape, parts = _tokens(simple)
        if shape == "999" and len(self._order) == 3:
            if len(parts[0]) != 4 or self._order[0] == "y":
                named = dict(zip(self._order, parts, strict=True))
                return _date(named["y"], named["m"], named["d"])
        elif shape == "999" and len(parts[0]) != 4:
            return None
        return parse_date(simple)[0]
