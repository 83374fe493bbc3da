"""Random draws that the markets share."""

import calendar
import math
from datetime import date
from random import Random
from statistics import fmean


def scaled(count: int, scale: float) -> int:
    return max(1, round(count * scale))


def centred_noise(random: Random, count: int, spread: float) -> list[float]:
    """Price factors whose logs sum to zero.

    A small sample then recovers its planted path by design, not by a lucky seed. The price is
    that its errors are smaller than its intervals say: it can't test their coverage.
    """
    logs = [random.gauss(0, spread) for _ in range(count)]
    mean = fmean(logs)
    return [math.exp(value - mean) for value in logs]


def log_uniform(random: Random, low: float, high: float) -> float:
    return low * math.pow(high / low, random.random())


def day_in(random: Random, month: date) -> date:
    return month.replace(day=random.randint(1, calendar.monthrange(month.year, month.month)[1]))
