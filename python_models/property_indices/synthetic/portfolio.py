"""Quarterly valuations of a portfolio that properties join and leave."""

from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from random import Random

from property_indices.synthetic.draws import log_uniform
from property_indices.synthetic.files import Row, write_table
from property_indices.synthetic.paths import PORTFOLIO_CAPITAL, PORTFOLIO_INCOME_RETURN, add_months

CATEGORIES = ["office", "retail", "warehouse"]
PROPERTIES_EACH = 10
# By a property's number in its category: the quarter, from 0, of its first or last valuation.
JOINS = {9: 4, 10: 9}
LEAVES = {1: 6, 2: 11}
NOISE = 0.01
COLUMNS = ["property_id", "category", "date", "value", "capex", "receipts", "net_income"]


def _valuations(category: str) -> Iterator[Row]:
    random = Random(f"portfolio {category}")
    levels = PORTFOLIO_CAPITAL.levels
    values: dict[int, int] = {}
    for position, quarter in enumerate(PORTFOLIO_CAPITAL.starts):
        held = [
            number
            for number in range(1, PROPERTIES_EACH + 1)
            if JOINS.get(number, 0) <= position <= LEAVES.get(number, position)
        ]
        standing = [number for number in held if number in values]
        capex = {n: round(values[n] * 0.04) if random.random() < 0.2 else 0 for n in standing}
        employed = {n: values[n] + capex[n] for n in standing}
        # Centred on the capital employed, so that the category's return is the planted one.
        surprises = {n: random.gauss(0, NOISE) for n in standing}
        centre = sum(surprises[n] * employed[n] / sum(employed.values()) for n in standing)
        for number in held:
            row: Row = {
                "property_id": f"SYN-{category.upper()}-{number:02}",
                "category": category,
                "date": add_months(quarter, 3) - timedelta(days=1),
            }
            if number in employed:
                growth = levels[position] / levels[position - 1] + surprises[number] - centre
                receipts = round(values[number] * 0.1) if random.random() < 0.05 else 0
                values[number] = round(employed[number] * growth) - receipts
                income = round(employed[number] * PORTFOLIO_INCOME_RETURN)
                row |= {"capex": capex[number], "receipts": receipts, "net_income": income}
            else:
                values[number] = int(round(log_uniform(random, 2e6, 4e7), -4))
            yield row | {"value": values[number]}


def write(directory: Path) -> None:
    rows = (row for category in CATEGORIES for row in _valuations(category))
    write_table(directory / "appraisals" / "synthetic_portfolio.csv", COLUMNS, rows)
