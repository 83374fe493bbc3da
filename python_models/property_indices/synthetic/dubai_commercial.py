"""Commercial sales whose prices fall while ever larger and better units sell."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import count
from pathlib import Path
from random import Random

from property_indices.synthetic import dubai_layouts as dld
from property_indices.synthetic.draws import centred_noise, day_in, log_uniform, scaled
from property_indices.synthetic.dubai_layouts import Lease, Transaction
from property_indices.synthetic.dubai_places import BUILDING_FOR_RULE, BUILDINGS, Building
from property_indices.synthetic.files import Row, write_table
from property_indices.synthetic.paths import DUBAI_COMMERCIAL, add_months

SALES_A_QUARTER = {"office": 120, "retail": 50, "hotel_apartment": 45, "industrial": 12}
AREAS_SQM = {
    "office": (50, 600),
    "retail": (25, 300),
    "hotel_apartment": (33, 200),
    "industrial": (400, 4000),
}
SUBTYPE_AND_USAGE = {
    "office": ("Office", "Commercial"),
    "retail": ("Shop", "Commercial"),
    "hotel_apartment": ("Hotel Apartment", "Hospitality"),
    "industrial": ("Warehouse", "Industrial"),
}
AED_PER_SQM = {"office": 11_000, "retail": 19_000, "hotel_apartment": 16_000, "industrial": 4_500}
GRADE_PREMIUMS = {"a": 0.35, "mall": 0.40, "luxury": 0.30}
# Effects on ln price. Those that one of the three published models omits are kept small.
COEFFICIENTS = {
    "ln(area_sqm)": 0.95,
    "floors": 0.003,
    "built_year": 0.002,
    "metro_km": -0.005,
    "mall_km": -0.003,
    "landmark_km": -0.012,
    "has_parking": 0.06,
    "is_off_plan": -0.08,
    "is_freehold": 0.10,
    "is_part_sale": -0.10,
}
NOISE = 0.05

# Rows of each kind, whatever the sample's size.
CLASSIFIED_BY = {"ejari": 6, "building": 5, "zone": 4}
UNCLASSIFIED = 7
ZERO_PRICES = 9
GIFTS = 8
MORTGAGES = 20
DELAYED_SALES = 10
IN_BOTH_LAYOUTS = 5
WEBSITE_SALES = 40
PORTFOLIO_UNITS = 3
AMENDED_RECORD_ID = "1-11-2017-1"
WITHDRAWN_RECORD_ID = "1-11-2017-2"


class _Market:
    def __init__(self) -> None:
        self.random = Random("dubai commercial")
        self.serials = count(101)

    def sale(self, building: Building, day: date, noise: float, drift: float) -> Transaction:
        """One sale. As `drift` goes from 0 to 1, units get larger and more are off-plan."""
        low, high = AREAS_SQM[building.category]
        area = round(
            log_uniform(self.random, low * (1 + 1.5 * drift), high * (0.6 + 0.6 * drift)), 2
        )
        has_parking = self.random.random() < 0.6
        is_off_plan = self.random.random() < 0.15 + 0.25 * drift
        traits = {
            "ln(area_sqm)": math.log(area / 100),
            "floors": building.floors,
            "built_year": building.built_year - 2008,
            **{f"{kind}_km": km for kind, km in building.distances_km.items()},
            "has_parking": has_parking,
            "is_off_plan": is_off_plan,
            "is_freehold": building.is_freehold,
        }
        quality = GRADE_PREMIUMS.get(building.grade, 0) + sum(
            COEFFICIENTS[name] * value for name, value in traits.items()
        )
        price = 100 * AED_PER_SQM[building.category] * math.exp(quality)
        subtype, usage = SUBTYPE_AND_USAGE[building.category]
        return Transaction(
            serial=next(self.serials),
            procedure=dld.OFF_PLAN if is_off_plan else dld.SELL,
            day=day,
            price=int(round(price * DUBAI_COMMERCIAL.factor(day) * noise, -2)),
            area_sqm=area,
            community=building.community,
            property_type="Unit",
            subtype=subtype,
            usage=usage,
            building=building.name,
            has_parking=has_parking,
            is_freehold=building.is_freehold,
        )

    def ordinary_sales(self, scale: float) -> Iterator[Transaction]:
        quarters = DUBAI_COMMERCIAL.starts
        for position, quarter in enumerate(quarters):
            drift = position / (len(quarters) - 1)
            for category, sales in SALES_A_QUARTER.items():
                stock = [building for building in BUILDINGS if building.category == category]
                weights = [
                    0.25 + 0.55 * drift if building.grade in GRADE_PREMIUMS else 0.75 - 0.55 * drift
                    for building in stock
                ]
                for noise in centred_noise(self.random, scaled(sales, scale), NOISE):
                    day = day_in(self.random, add_months(quarter, self.random.randrange(3)))
                    yield self.sale(self.random.choices(stock, weights)[0], day, noise, drift)

    def extra(self, number: int, building: Building | None = None) -> list[Transaction]:
        """Completed sales of 2018, to turn into special cases: offices, unless told otherwise."""
        offices = [building for building in BUILDINGS if building.category == "office"]
        sales: list[Transaction] = []
        while len(sales) < number:
            day = day_in(self.random, date(2018, self.random.randint(1, 12), 1))
            noise = math.exp(self.random.gauss(0, NOISE))
            sale = self.sale(building or self.random.choice(offices), day, noise, drift=0.8)
            if sale.procedure == dld.SELL:
                sales.append(sale)
        return sales

    def special_cases(self) -> Iterator[Transaction]:
        for rule, number in CLASSIFIED_BY.items():
            for sale in self.extra(number, BUILDING_FOR_RULE[rule]):
                property_type = "Building" if rule == "zone" else "Unit"
                yield replace(sale, subtype="", usage="Commercial", property_type=property_type)
        for sale in self.extra(UNCLASSIFIED):
            yield replace(sale, subtype="", property_type="Land", building="", has_parking=False)
        for sale in self.extra(ZERO_PRICES):
            yield replace(sale, price=0)
        for procedure, number, share_of_value in [
            (dld.GIFT, GIFTS, 0.5),
            (dld.MORTGAGE, MORTGAGES, 0.7),
            (dld.DELAYED_SELL, DELAYED_SALES, 1.0),
        ]:
            for sale in self.extra(number):
                yield replace(sale, procedure=procedure, price=round(sale.price * share_of_value))

    def corrected_sales(self) -> tuple[list[Transaction], list[Row]]:
        day = date(2017, 5, 15)
        mistyped, cancelled = (
            replace(sale, serial=serial, day=day, price=round(sale.price * _since(sale.day, day)))
            for serial, sale in enumerate(self.extra(2), start=1)
        )
        corrections: list[Row] = [
            {
                "source": "dld",
                "record_id": AMENDED_RECORD_ID,
                "column": "price",
                "value": mistyped.price,
                "reason": "Synthetic: the price was entered with an extra zero",
            },
            {"source": "dld", "record_id": WITHDRAWN_RECORD_ID, "reason": "Synthetic: cancelled"},
        ]
        return [replace(mistyped, price=mistyped.price * 10), cancelled], corrections

    def website_only(self) -> Iterator[Transaction]:
        # Few, and spread over a year: this layout names no building to look up floors by.
        yield from self.extra(WEBSITE_SALES)
        leased, whole, *units = self.extra(2 + PORTFOLIO_UNITS)
        yield replace(leased, procedure=dld.LEASE_TO_OWN)
        yield replace(leased, procedure=dld.LEASE_TO_OWN_FINANCE, price=round(leased.price * 0.7))
        half = 0.5 ** COEFFICIENTS["ln(area_sqm)"] * math.exp(COEFFICIENTS["is_part_sale"])
        yield replace(
            whole, share=0.5, area_sqm=round(whole.area_sqm / 2, 2), price=round(whole.price * half)
        )
        for unit in units:
            yield replace(
                unit, procedure=dld.PORTFOLIO_MORTGAGE, serial=units[0].serial, day=units[0].day
            )

    def office_leases(self, number: int) -> Iterator[Lease]:
        for sale in self.extra(number, BUILDING_FOR_RULE["ejari"]):
            yield Lease(
                serial=sale.serial,
                start=sale.day,
                annual_rent=int(round(sale.price * 0.08, -2)),
                area_sqm=sale.area_sqm,
                community=sale.community,
                subtype="Office",
                rooms="Office",
                usage="Commercial",
                project=sale.building,
                is_new=sale.serial % 3 != 0,
            )


def _since(earlier: date, later: date) -> float:
    return DUBAI_COMMERCIAL.factor(later) / DUBAI_COMMERCIAL.factor(earlier)


def write(directory: Path, scale: float) -> None:
    market = _Market()
    folder = directory / "dubai"
    corrected, corrections = market.corrected_sales()
    write_table(directory / "reference" / "corrections.csv", list(corrections[0]), corrections)
    in_both = market.extra(IN_BOTH_LAYOUTS)
    write_table(
        folder / "synthetic_pulse_special_cases.csv",
        dld.PULSE_COLUMNS,
        (sale.pulse_row() for sale in [*corrected, *in_both, *market.special_cases()]),
    )
    write_table(
        folder / "synthetic_website_transactions.csv",
        dld.WEBSITE_COLUMNS,
        (sale.website_row() for sale in [*in_both, *market.website_only()]),
    )
    write_table(
        folder / "synthetic_ejari_pulse_offices.csv",
        dld.EJARI_COLUMNS,
        (lease.pulse_row() for lease in market.office_leases(20)),
    )
    write_table(
        folder / "synthetic_ejari_website_offices.csv",
        dld.EJARI_WEBSITE_COLUMNS,
        (lease.website_row() for lease in market.office_leases(20)),
    )
    write_table(
        folder / "synthetic_pulse_commercial.csv.gz",
        dld.PULSE_COLUMNS,
        (sale.pulse_row() for sale in market.ordinary_sales(scale)),
    )
