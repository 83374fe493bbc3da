"""The planted price paths: what each index of the sample should find."""

from dataclasses import dataclass
from datetime import date
from statistics import fmean, geometric_mean

from property_indices.common.periods import days_of


def add_months(month: date, count: int) -> date:
    year, position = divmod(month.year * 12 + month.month - 1 + count, 12)
    return date(year, position + 1, 1)


def months_of(period: str) -> list[date]:
    """The first days of the months in `2016`, `2016-S1`, `2016-Q1` or `2016-01`."""
    first, last = days_of(period)
    return [first.replace(month=month) for month in range(first.month, last.month + 1)]


@dataclass(frozen=True)
class PricePath:
    """Constant-quality prices, one for each run of `step` months from `first`."""

    first: date
    step: int
    levels: tuple[float, ...]

    @property
    def months(self) -> list[date]:
        return [add_months(self.first, n) for n in range(len(self.levels) * self.step)]

    @property
    def starts(self) -> list[date]:
        return self.months[:: self.step]

    def factor(self, day: date) -> float:
        """The level on that day, as a multiple of 100."""
        elapsed = (day.year - self.first.year) * 12 + day.month - self.first.month
        if not 0 <= elapsed < len(self.levels) * self.step:
            raise ValueError(f"The sample plants no price for {day:%Y-%m}")
        return self.levels[elapsed // self.step] / 100

    def level(self, period: str, window: int) -> float:
        months = months_of(period)
        earlier = [add_months(months[0], -back) for back in range(1, window)]
        current = geometric_mean([self.factor(month) for month in months])
        return fmean([current, *(self.factor(m) for m in earlier if m >= self.first)])


# One line is one year.
# fmt: off
DUBAI_COMMERCIAL = PricePath(date(2015, 1, 1), 3, (
    106, 105, 103, 101,
    100, 99, 97, 96,
    94, 93, 90, 88,
    86, 85, 83, 82,
))
DUBAI_RESIDENTIAL = PricePath(date(2008, 1, 1), 1, (
    100, 103, 106, 109, 112, 115, 117, 119, 120, 117, 112, 106,
    101, 97, 94, 92, 90, 90, 90, 90, 90, 90, 90, 90,
    89, 88, 88, 87, 86, 86, 85, 84, 84, 83, 83, 82,
))
DUBAI_RENT = PricePath(date(2008, 1, 1), 1, (
    100, 101, 103, 104, 106, 107, 108, 109, 110, 110, 108, 106,
    104, 102, 100, 98, 97, 96, 95, 94, 93, 93, 92, 92,
    91, 91, 90, 90, 89, 89, 89, 88, 88, 88, 88, 88,
))
NIGERIA_SALE = PricePath(date(2010, 1, 1), 1, (
    100, 101, 102, 103, 104, 105, 106, 107, 108, 109, 110, 111,
    112, 113, 113, 114, 115, 116, 118, 119, 120, 122, 123, 124,
))
NIGERIA_RENT = PricePath(date(2010, 1, 1), 1, (
    100, 100, 101, 101, 102, 103, 103, 104, 104, 105, 106, 106,
    107, 108, 108, 109, 109, 110, 111, 111, 112, 113, 113, 114,
))
CYPRUS_VALUE = PricePath(date(2010, 1, 1), 3, (
    100, 98, 96, 94,
    92, 90, 87, 85,
    83, 81, 79, 77,
))
CYPRUS_RENT = PricePath(date(2010, 1, 1), 3, (
    100, 99, 98, 97,
    95, 94, 92, 91,
    89, 88, 86, 85,
))
PORTFOLIO_CAPITAL = PricePath(date(2020, 1, 1), 3, (
    100, 97, 95, 95,
    96, 98, 101, 104,
    107, 109, 108, 104,
    102, 101, 101, 102,
))
# fmt: on

PORTFOLIO_INCOME_RETURN = 0.0125  # a quarter


def _with_income(capital: PricePath) -> PricePath:
    levels = [100.0]
    for before, after in zip(capital.levels, capital.levels[1:], strict=False):
        levels.append(levels[-1] * (after / before + PORTFOLIO_INCOME_RETURN))
    return PricePath(capital.first, capital.step, tuple(levels))


PLANTED = {
    "dubai_commercial": (DUBAI_COMMERCIAL, "2016-Q1"),
    "dubai_office": (DUBAI_COMMERCIAL, "2016-Q1"),
    "dubai_retail": (DUBAI_COMMERCIAL, "2016-S1"),
    "dubai_residential": (DUBAI_RESIDENTIAL, "2008-01"),
    "dubai_residential_hedonic": (DUBAI_RESIDENTIAL, "2008-01"),
    "dubai_residential_rent": (DUBAI_RENT, "2008-01"),
    "nigeria_sale": (NIGERIA_SALE, "2010-01"),
    "nigeria_rent": (NIGERIA_RENT, "2010-01"),
    "cyprus_value": (CYPRUS_VALUE, "2010-Q1"),
    "cyprus_rent": (CYPRUS_RENT, "2010-Q1"),
    "portfolio_return": (_with_income(PORTFOLIO_CAPITAL), "2020-Q1"),
    "portfolio_capital_growth": (PORTFOLIO_CAPITAL, "2020-Q1"),
}


def planted_path(index_id: str, period: str, *, base: str | None = None, window: int = 1) -> float:
    """The true index of every segment, 100 in `base` (by default, the definition's).

    For a monthly index that averages or pools its last three months, give `window=3`.
    """
    path, shipped_base = PLANTED[index_id]
    return 100 * path.level(period, window) / path.level(base or shipped_base, window)
