"""Sales and rents that Nigerian brokers report, and the stock that weights them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import count, product
from pathlib import Path
from random import Random

from property_indices.synthetic.draws import centred_noise, day_in, log_uniform, scaled
from property_indices.synthetic.files import Row, write_table
from property_indices.synthetic.paths import NIGERIA_RENT, NIGERIA_SALE, add_months

DEALS_A_MONTH = 9
# This cell has one sale in each of these months, so two three-month windows hold only three.
THIN_CELL = ("Port Harcourt", "warehouse")
SPARSE_MONTHS = ("2011-04", "2011-05", "2011-06", "2011-07")
THIN_MONTHS = ("2011-06", "2011-07")
STOCK_UPDATE = date(2011, 1, 1)
# Rows of each kind, whatever the sample's size.
REPORTED_TWICE = 30
LATE_REPORTS = 12
LISTINGS = 15
EXTREME_PRICES = 6

NOISE = 0.04
RENTAL_YIELD = 0.08
PATHS = {"sale": NIGERIA_SALE, "rent": NIGERIA_RENT}
# Region, price level, and stock in millions of sq ft.
CITIES = {
    "Lagos": ("South West", 1.20, 60),
    "Ibadan": ("South West", 0.80, 15),
    "Abuja": ("North Central", 1.10, 30),
    "Port Harcourt": ("South South", 0.95, 20),
}
# Naira per sq ft, share of the stock, and range of areas: above the published size floors.
SECTORS = {
    "apartment": (22_000, 0.45, (700, 4_000)),
    "office": (30_000, 0.25, (1_500, 15_000)),
    "retail": (26_000, 0.15, (11_000, 40_000)),
    "warehouse": (12_000, 0.15, (21_000, 80_000)),
}
SUBTYPES = {
    "apartment": ["flat", "block of flats", "detached house", "terrace house", "duplex"],
    "office": ["shopping mall", "detached house", "block of flats"],
    "retail": ["big box retail", "hotel"],
    "warehouse": ["manufacturing", "cold storage"],
}
BROKERS = ["Broker A", "Broker B", "Broker C"]
STREETS = ["Palm", "Market", "Harbour", "Garden", "Station", "Lagoon", "Hill"]
COLUMNS = [
    *("record_id", "source", "market", "region", "city", "address", "subtype", "usage", "deal"),
    *("evidence", "date", "reported_date", "price", "currency", "area_sqft"),
]


@dataclass(frozen=True, slots=True)
class _Deal:
    serial: int
    source: str
    city: str
    address: str
    subtype: str
    usage: str
    deal: str
    day: date
    reported: date
    price: int
    area_sqft: int
    evidence: str = "closed"

    def row(self) -> Row:
        return {
            "record_id": f"SYN-{self.serial}",
            "source": self.source,
            "market": "nigeria",
            "region": CITIES[self.city][0],
            "city": self.city,
            "address": self.address,
            "subtype": self.subtype,
            "usage": self.usage,
            "deal": self.deal,
            "evidence": self.evidence,
            "date": self.day,
            "reported_date": self.reported,
            "price": self.price,
            "currency": "NGN",
            "area_sqft": self.area_sqft,
        }


class _Market:
    def __init__(self) -> None:
        self.random = Random("nigeria")
        self.serials = count(1)

    def deal(self, kind: str, city: str, category: str, month: date, noise: float) -> _Deal:
        per_sqft, _, areas = SECTORS[category]
        area = int(round(log_uniform(self.random, *areas), -1))
        value = per_sqft * CITIES[city][1] * area * PATHS[kind].factor(month) * noise
        serial, day = next(self.serials), day_in(self.random, month)
        number, street = divmod(serial, len(STREETS))
        return _Deal(
            serial=serial,
            source=self.random.choice(BROKERS),
            city=city,
            address=f"{number + 1} Synthetic {STREETS[street]} St.",
            subtype=self.random.choice(SUBTYPES[category]),
            usage="residential" if category == "apartment" else "commercial",
            deal=kind,
            day=day,
            reported=day + timedelta(days=self.random.randint(3, 60)),
            price=int(round(value * (RENTAL_YIELD if kind == "rent" else 1), -3)),
            area_sqft=area,
        )

    def ordinary_deals(self, scale: float) -> Iterator[_Deal]:
        for month, kind, city, category in product(NIGERIA_SALE.months, PATHS, CITIES, SECTORS):
            is_sparse = (kind, city, category) == ("sale", *THIN_CELL) and (
                f"{month:%Y-%m}" in SPARSE_MONTHS
            )
            deals = 1 if is_sparse else scaled(DEALS_A_MONTH, scale)
            for noise in centred_noise(self.random, deals, NOISE):
                yield self.deal(kind, city, category, month, noise)

    def extra(self, number: int) -> Iterator[_Deal]:
        """Deals to turn into special cases, away from the base month and the thin cell."""
        cities = [city for city in CITIES if city != THIN_CELL[0]]
        for position in range(number):
            yield self.deal(
                list(PATHS)[position % 2],
                self.random.choice(cities),
                self.random.choice(list(SECTORS)),
                self.random.choice(NIGERIA_SALE.months[3:]),
                noise=1.0,
            )

    def special_cases(self) -> Iterator[_Deal]:
        for deal in self.extra(REPORTED_TWICE):
            yield deal
            yield replace(
                deal,
                serial=next(self.serials),
                source="Broker D",
                address=deal.address.replace(" ", ", ", 1).replace("St.", "street").lower(),
                day=deal.day.replace(day=max(1, deal.day.day - 2)),
                reported=deal.reported + timedelta(days=7),
                price=round(deal.price * 1.01),
            )
        for deal in self.extra(LATE_REPORTS):
            yield replace(deal, reported=add_months(deal.day, 6))
        for deal in self.extra(LISTINGS):
            yield replace(deal, evidence="listing", price=round(deal.price * 1.25))
        for position, deal in enumerate(self.extra(EXTREME_PRICES)):
            yield replace(deal, price=deal.price * 10 if position % 3 else deal.price // 10)


def _stock() -> list[Row]:
    vintages = [(city, NIGERIA_SALE.first, 1.0) for city in CITIES] + [("Lagos", STOCK_UPDATE, 1.3)]
    return [
        {
            "region": CITIES[city][0],
            "city": city,
            "category": category,
            "area_sqft": round(CITIES[city][2] * 1e6 * share * growth),
            "valid_from": valid_from,
        }
        for city, valid_from, growth in vintages
        for category, (_, share, _) in SECTORS.items()
    ]


def write(directory: Path, scale: float) -> None:
    market = _Market()
    for name, deals in [
        ("synthetic_special_cases.csv", market.special_cases()),
        ("synthetic_deals.csv.gz", market.ordinary_deals(scale)),
    ]:
        write_table(directory / "nigeria" / name, COLUMNS, (deal.row() for deal in deals))
    stock = _stock()
    write_table(directory / "reference" / "stock.csv", list(stock[0]), stock)
