"""Find the date of a deal: in one column, or in parts."""

import calendar
from datetime import date

from property_indices.cli.guessing import names
from property_indices.cli.guessing.roles import Roles
from property_indices.cli.guessing.survey import Sampled
from property_indices.common.errors import InputError
from property_indices.reading.dates import parse_date
from property_indices.reading.words import simplify

_MONTH = f"({'|'.join(calendar.month_abbr[1:]).lower()})[a-z]*"
# Taiwan counts years from 1912.
_MINGUO = r"0?([3-9]\d|1[0-3]\d)(0[1-9]|1[0-2])[0-3]\d"


def guess_date(roles: Roles) -> None:
    dates = [
        one for one in roles.rest if one.days or (one.name in names.DATE and one.matches(_MINGUO))
    ]
    roles.use_up(*dates)
    best = max(dates, key=_rank, default=None)
    if best and any(parse_date(simplify(best.name))):
        raise InputError("it has no header. Name its columns under `header` in `sources:`")
    if (best is None or best.name in names.OTHER_DATE) and _from_parts(roles):
        best = None
    elif best is None:
        raise InputError("no column holds dates")
    elif not best.days:
        day = best.quoted
        roles.derive["date"] = f"make_date({day} // 10000 + 1911, {day} // 100 % 100, {day} % 100)"
        roles.notes["date"] = "Check: its years seem to count from 1912."
    elif best.matches(r"\d{6}") and (part := _part(roles, names.DAY, 1, 31)):
        roles.derive["date"] = (
            f"make_date({best.quoted} // 100, {best.quoted} % 100, {part.quoted})"
        )
        roles.use_up(part)
    else:
        roles.columns["date"] = best.name
        is_regular = len({min(day.day, 28) for day in best.days}) == 1
        is_regular |= all(day.month == 1 and day.day <= 12 for day in best.days)
        if len(roles.every) <= 3 and is_regular and len(set(best.days)) == len(best.days) > 5:
            raise InputError("it has one row a month or quarter, so it is a series, not deals")
    if others := [column.name for column in dates if column is not best]:
        roles.notes.setdefault("date", f"Other dates in the file: {', '.join(others)}.")


def _rank(one: Sampled) -> tuple[float, ...]:
    by_name = one.name == "date", one.name not in names.OTHER_DATE, one.name in names.OF_THE_DEAL
    return *by_name, round(one.filled_share, 1), len(one.distinct)


def _from_parts(roles: Roles) -> bool:
    year = _part(roles, names.YEAR, 1900, date.today().year)
    if year is None:
        return False
    month, quarter = _part(roles, names.MONTH, 1, 12), _part(roles, names.QUARTER, 1, 4)
    worded = next((one for one in roles.named(names.MONTH) if one.matches(_MONTH)), None)
    day = _part(roles, names.DAY, 1, 31) if month or worded else None
    days = day.quoted if day else "1"
    if month:
        roles.derive["date"] = f"make_date({year.quoted}, {month.quoted}, {days})"
    elif worded:
        parts = f"concat_ws(' ', {year.quoted}, left({worded.quoted}, 3), {days})"
        roles.derive["date"] = f"strptime({parts}, '%Y %b %d')"
    elif quarter:
        roles.derive["date"] = f"make_date({year.quoted}, 3 * {quarter.quoted} - 2, 1)"
    elif year.name in names.OF_THE_DEAL or names.TIME.is_all_of(year.name):
        roles.derive["date"] = f"make_date({year.quoted}, 1, 1)"
        roles.notes["date"] = "Check: the file gives only the year."
    else:
        return False
    roles.use_up(year, month, day, quarter, worded)
    return True


def _part(roles: Roles, vocabulary: names.Words, low: int, high: int) -> Sampled | None:
    found = [
        column
        for column in roles.named(vocabulary)
        if column.name not in names.OF_THE_BUILDING | names.OTHER_DATE
        if column.filled_share > 0.8 and column.lies_within(low, high)
    ]
    return max(found, key=lambda one: one.name in names.OF_THE_DEAL, default=None)
