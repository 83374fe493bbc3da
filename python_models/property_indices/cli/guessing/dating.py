"""Find the date of a deal: in one column, or in parts."""

import calendar
from datetime import date

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.errors import InputError
from property_indices.reading.dates import parse_date
from property_indices.reading.words import simplify

_MONTHS = {name.lower() for name in calendar.month_abbr if name}
# Taiwan counts years from 1912.
_MINGUO = 1911


def guess_date(roles: Roles) -> None:
    """Raises an InputError if there is none."""
    dates = [column for column in roles.rest if column.is_date or _is_minguo(column)]
    roles.use_up(*dates)
    best = max(
        dates,
        key=lambda one: (
            one.name == "date",
            one.name not in names.OTHER_DATE,
            one.name in names.OF_THE_DEAL,
            round(one.filled_share, 1),
            len(one.distinct),
        ),
        default=None,
    )
    if best and any(parse_date(simplify(best.name))):
        raise InputError("it has no header. Name its columns under `header` in `sources:`")
    if (best is None or best.name in names.OTHER_DATE) and _from_parts(roles):
        best = None
    elif best is None:
        raise InputError("no column holds dates")
    elif _is_minguo(best):
        day = best.quoted
        roles.derive["date"] = (
            f"make_date({day} // 10000 + {_MINGUO}, {day} // 100 % 100, {day} % 100)"
        )
        roles.notes["date"] = "Check: its years seem to count from 1912."
    elif _is_year_and_month(best) and (day_part := _part(roles, names.DAY, 1, 31)):
        month = best.quoted
        roles.derive["date"] = f"make_date({month} // 100, {month} % 100, {day_part.quoted})"
        roles.use_up(day_part)
    else:
        roles.columns["date"] = best.name
        if len(roles.every) <= 3 and len(best.filled) > 5 and _is_one_a_period(best):
            raise InputError("it has one row a month or quarter, so it is a series, not deals")
    if others := [column.name for column in dates if column is not best]:
        note = f"Other dates in the file: {', '.join(others)}."
        roles.notes["date"] = f"{roles.notes.get('date', '')} {note}".strip()


def _from_parts(roles: Roles) -> bool:
    year = _part(roles, names.YEAR, 1900, date.today().year)
    if year is None:
        return False
    month = _part(roles, names.MONTH, 1, 12)
    worded = [
        column
        for column in roles.named(names.MONTH)
        if all(text[:3] in _MONTHS and text.isalpha() for text in column.distinct)
    ]
    day = _part(roles, names.DAY, 1, 31) if month or worded else None
    quarter = _part(roles, names.QUARTER, 1, 4)
    days = day.quoted if day else "1"
    if month:
        expression = f"make_date({year.quoted}, {month.quoted}, {days})"
    elif worded:
        parts = f"concat_ws(' ', {year.quoted}, left({worded[0].quoted}, 3), {days})"
        expression = f"strptime({parts}, '%Y %b %d')"
    elif quarter:
        expression = f"make_date({year.quoted}, 3 * {quarter.quoted} - 2, 1)"
    elif year.name in names.OF_THE_DEAL or names.TIME.is_all_of(year.name):
        expression = f"make_date({year.quoted}, 1, 1)"
        roles.notes["date"] = "Check: the file gives only the year."
    else:
        return False
    roles.derive["date"] = expression
    roles.use_up(year, month, day, quarter, *worded)
    return True


def _part(roles: Roles, vocabulary: names.Words, low: int, high: int) -> Sampled | None:
    found = [
        column
        for column in roles.named(vocabulary)
        if column.name not in names.OF_THE_BUILDING and column.name not in names.OTHER_DATE
        if column.is_number and column.is_whole and column.filled_share > 0.8
        if sum(low <= number <= high for number in column.numbers) > 0.98 * len(column.numbers)
    ]
    return max(found, key=lambda one: one.name in names.OF_THE_DEAL, default=None)


def _is_year_and_month(column: Sampled) -> bool:
    return all(len(text) == 6 and text.isdecimal() for text in column.distinct)


def _is_minguo(column: Sampled) -> bool:
    if column.name not in names.DATE or not column.is_number or column.is_date:
        return False
    parts = (divmod(int(number) // 100, 100) for number in column.numbers)
    return sum(30 <= year <= 140 and 1 <= month <= 12 for year, month in parts) > 0.95 * len(
        column.numbers
    )


def _is_one_a_period(dates: Sampled) -> bool:
    days = [day for day in dates.days if day]
    is_regular = len({day.day for day in days}) == 1 or all(day.day >= 28 for day in days)
    is_regular |= len({day.month for day in days}) == 1 and all(day.day <= 12 for day in days)
    return len(set(days)) == len(days) and is_regular
