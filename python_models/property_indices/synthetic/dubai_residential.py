"""Homes in Dubai: six kinds of evidence of their prices, and their leases."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from random import Random

from property_indices.synthetic import dubai_layouts as dld
from property_indices.synthetic.draws import centred_noise, day_in, log_uniform, scaled
from property_indices.synthetic.dubai_layouts import Lease, Transaction
from property_indices.synthetic.files import Row, write_table
from property_indices.synthetic.paths import DUBAI_RENT, DUBAI_RESIDENTIAL, planted_path

ASKING_DISCOUNT = 0.08
BASE_GROSS_YIELD = 0.07
MIX_ONLY_MONTH = "2009-09"
LATE_COMMUNITY = "Al Barsha South Fourth"
LATE_COMMUNITY_START = "2009-01"
CLASSIFIED_BY_USAGE = 6
REPORTED_TWICE = 12

AED_PER_SQM = 12_000
NOISE = 0.04
OFF_PLAN_FACTOR = 0.96
# Renewals are capped, so they lag the market and would bias an index that used them.
RENEWAL_FACTOR = 0.85
COMMUNITY_FACTORS = {
    "Al Warsan First": 0.70,
    "Al Thanyah Fifth": 1.00,
    "Wadi Al Safa 6": 0.97,
    LATE_COMMUNITY: 1.00,
    "Marsa Dubai": 1.15,
    "Palm Jumeirah": 1.60,
}
CATEGORY_FACTORS = {"apartment": 1.0, "townhouse": 1.0, "villa": 1.05}
# Registered sales in a usual month, and in the month when only the mix changes.
SALES_A_MONTH = {
    ("Al Warsan First", "apartment"): (28, 12),
    ("Al Thanyah Fifth", "apartment"): (36, 12),
    ("Marsa Dubai", "apartment"): (22, 14),
    ("Palm Jumeirah", "apartment"): (8, 110),
    (LATE_COMMUNITY, "apartment"): (10, 6),
    (LATE_COMMUNITY, "townhouse"): (6, 6),
    ("Wadi Al Safa 6", "townhouse"): (36, 28),
    ("Wadi Al Safa 6", "villa"): (30, 10),
    ("Palm Jumeirah", "villa"): (8, 70),
}
# The range of areas in m², by bedrooms.
SIZES = {
    "apartment": {1: (60, 95), 2: (95, 150), 3: (145, 220)},
    "townhouse": {2: (140, 190), 3: (180, 260)},
    "villa": {3: (230, 320), 4: (300, 450), 5: (420, 600)},
}
SUBTYPES = {"apartment": "Flat", "townhouse": "Stacked Townhouses", "villa": "Villa"}
EJARI_ROOMS = {1: "1bed room+Hall"} | {n: f"{n} bed rooms+hall" for n in range(2, 6)}
# What brokers know of a home, earliest first. They take these in turn.
HISTORIES = [
    ("listing", "title_deed"),
    ("listing",),
    ("pending",),
    ("listing", "title_deed"),
    ("valuation",),
    ("off_market",),
    ("listing",),
    ("valuation", "title_deed"),
    ("listing", "title_deed"),
    ("pending", "title_deed"),
]
ASKING_EVIDENCE = ("listing", "off_market")
EVIDENCE_COLUMNS = [
    *("record_id", "source", "property_id", "market", "community", "category", "evidence"),
    *("date", "reported_date", "price", "area_sqm", "rooms", "is_off_plan"),
]


def planted_gross_yield(period: str) -> float:
    """Annual rent over price, for a completed home let on a new contract."""
    rent = planted_path("dubai_residential_rent", period)
    return BASE_GROSS_YIELD * rent / planted_path("dubai_residential", period)


@dataclass(frozen=True, slots=True)
class _Home:
    community: str
    category: str
    bedrooms: int
    area_sqm: float
    day: date
    base_value: float

    @property
    def value(self) -> float:
        return self.base_value * DUBAI_RESIDENTIAL.factor(self.day)


class _Market:
    def __init__(self, scale: float) -> None:
        self.scale = scale
        self.random = Random("dubai residential")
        self.serials = count(1)

    def homes(self, share: float, *, shifts_mix: bool = True) -> Iterator[_Home]:
        """Each month's homes, `share` times as many as its registered sales."""
        for month in DUBAI_RESIDENTIAL.months:
            period = f"{month:%Y-%m}"
            for (community, category), (usual, shifted) in SALES_A_MONTH.items():
                if community == LATE_COMMUNITY and period < LATE_COMMUNITY_START:
                    continue
                sales = shifted if shifts_mix and period == MIX_ONLY_MONTH else usual
                per_sqm = AED_PER_SQM * COMMUNITY_FACTORS[community] * CATEGORY_FACTORS[category]
                for noise in centred_noise(self.random, scaled(sales, share * self.scale), NOISE):
                    bedrooms = self.random.choice(list(SIZES[category]))
                    area = round(log_uniform(self.random, *SIZES[category][bedrooms]), 1)
                    day = day_in(self.random, month)
                    yield _Home(community, category, bedrooms, area, day, per_sqm * area * noise)

    def registered_sales(self) -> Iterator[Transaction]:
        without_subtype = 0
        for home in self.homes(1):
            serial = next(self.serials)
            is_off_plan, is_villa = serial % 4 == 0, home.category == "villa"
            subtype = SUBTYPES[home.category]
            if is_villa and without_subtype < CLASSIFIED_BY_USAGE:
                subtype, without_subtype = "", without_subtype + 1
            yield Transaction(
                serial=serial,
                procedure=dld.OFF_PLAN if is_off_plan else dld.SELL,
                day=home.day,
                price=int(round(home.value * (OFF_PLAN_FACTOR if is_off_plan else 1), -3)),
                area_sqm=home.area_sqm,
                community=home.community,
                property_type="Villa" if is_villa else "Unit",
                subtype=subtype,
                usage="Residential",
                building="" if is_villa else f"Synthetic Residences {home.community}",
                rooms=f"{home.bedrooms} B/R",
                has_parking=not is_villa,
            )

    def broker_evidence(self) -> Iterator[Row]:
        reported_twice = 0
        for number, home in enumerate(self.homes(0.25), start=1):
            *earlier, latest = self.random.choice(HISTORIES)
            for evidence in earlier:
                # Priced from the sale that follows, so the market's move between the two dates
                # is no part of the planted discount.
                lead = timedelta(days=self.random.randint(10, 120))
                day = max(home.day - lead, DUBAI_RESIDENTIAL.first)
                price = home.value * math.exp(self.random.gauss(0, 0.015))
                yield self.evidence(number, home, evidence, day, price)
            record = self.evidence(number, home, latest, home.day, home.value)
            yield record
            if latest == "title_deed" and reported_twice < REPORTED_TWICE:
                reported_twice += 1
                yield record | {
                    "record_id": f"SYN-{next(self.serials)}",
                    "source": "Broker B",
                    "reported_date": home.day + timedelta(days=9),
                    "price": int(round(home.value * 1.005, -3)),
                }

    def evidence(self, number: int, home: _Home, evidence: str, day: date, price: float) -> Row:
        if evidence in ASKING_EVIDENCE:
            price /= 1 - ASKING_DISCOUNT
        return {
            "record_id": f"SYN-{next(self.serials)}",
            "source": "Valuer A" if evidence == "valuation" else "Broker A",
            "property_id": f"SYN-HOME-{number}",
            "market": "dubai",
            "community": home.community,
            "category": home.category,
            "evidence": evidence,
            "date": day,
            "reported_date": day,
            "price": int(round(price, -3)),
            "area_sqm": home.area_sqm,
            "rooms": f"{home.bedrooms} B/R",
            "is_off_plan": "false",
        }

    def leases(self) -> Iterator[Lease]:
        for home in self.homes(1.25, shifts_mix=False):
            if home.category == "townhouse":  # Ejari has no word for them.
                continue
            serial = next(self.serials)
            is_new = serial % 5 != 0
            rent = home.base_value * BASE_GROSS_YIELD * DUBAI_RENT.factor(home.day)
            lease = Lease(
                serial=serial,
                start=home.day,
                annual_rent=int(round(rent * (1 if is_new else RENEWAL_FACTOR), -2)),
                area_sqm=home.area_sqm,
                community=home.community,
                subtype=SUBTYPES[home.category],
                rooms=EJARI_ROOMS[home.bedrooms],
                usage="Residential",
                is_new=is_new,
            )
            if serial % 301:
                yield lease
            else:  # A contract for two homes repeats its whole amount on each line.
                both = replace(lease, properties=2, annual_rent=2 * lease.annual_rent)
                yield from (both, replace(both, line=2))


def write(directory: Path, scale: float) -> None:
    market = _Market(scale)
    folder = directory / "dubai"
    write_table(
        folder / "synthetic_pulse_residential.csv.gz",
        dld.PULSE_COLUMNS,
        (sale.pulse_row() for sale in market.registered_sales()),
    )
    write_table(
        folder / "synthetic_broker_evidence.csv.gz", EVIDENCE_COLUMNS, market.broker_evidence()
    )
    write_table(
        folder / "synthetic_ejari_pulse_homes.csv.gz",
        dld.EJARI_COLUMNS,
        (lease.pulse_row() for lease in market.leases()),
    )
