"""An invented Dubai: real community names, with made-up outlines, places and buildings."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from random import Random

from property_indices.synthetic.files import Point, Row, write_boxes, write_table

EARTH_RADIUS_KM = 6371.0088
HALF_SIDE_DEGREES = 0.008

COMMUNITIES: dict[str, Point] = {
    "Business Bay": (25.185, 55.275),
    "Al Thanyah Fifth": (25.065, 55.150),
    "Marsa Dubai": (25.085, 55.135),
    "Al Barsha South Fourth": (25.055, 55.210),
    "Nadd Hessa": (25.120, 55.385),
    "Al Warsan First": (25.165, 55.410),
    "Palm Jumeirah": (25.115, 55.135),
    "Wadi Al Safa 6": (25.050, 55.270),
    "Ras Al Khor Industrial First": (25.175, 55.345),
}
INDUSTRIAL_COMMUNITY = "Ras Al Khor Industrial First"
# Pulse's master project, and the name that the Land Department's website gives the community.
MARKETING_NAMES = {
    "Business Bay": ("Business Bay", "BUSINESS BAY"),
    "Al Thanyah Fifth": ("Jumeirah Lakes Towers", "JUMEIRAH LAKES TOWERS"),
    "Marsa Dubai": ("Dubai Marina", "DUBAI MARINA"),
    "Al Barsha South Fourth": ("Jumeirah Village Circle", "JUMEIRAH VILLAGE CIRCLE"),
    "Nadd Hessa": ("Silicon Oasis", "SILICON OASIS"),
    "Al Warsan First": ("International City Phase 1", "INTERNATIONAL CITY PH 1"),
    "Palm Jumeirah": ("Palm Jumeirah", "PALM JUMEIRAH"),
}
PLACES: dict[str, list[Point]] = {
    "metro": [(25.191, 55.262), (25.075, 55.141), (25.075, 55.200), (25.145, 55.375)],
    "mall": [(25.198, 55.280), (25.090, 55.165), (25.135, 55.400)],
    "landmark": [(25.200, 55.270), (25.125, 55.180)],
}

# Community, category, and each building's grade. A "?" marks a grade that the building table
# leaves blank: it is the grade of most of that category's buildings in the community.
STOCK = [
    ("Business Bay", "office", "a a a a other a?"),
    ("Al Thanyah Fifth", "office", "a other other other other?"),
    ("Marsa Dubai", "office", "a a other"),
    ("Nadd Hessa", "office", "a other other other"),
    ("Al Barsha South Fourth", "office", "other other"),
    ("Business Bay", "retail", "mall support support support?"),
    ("Marsa Dubai", "retail", "mall mall support"),
    ("Al Barsha South Fourth", "retail", "mall support support"),
    ("Nadd Hessa", "retail", "mall support support"),
    ("Business Bay", "hotel_apartment", "luxury luxury other"),
    ("Marsa Dubai", "hotel_apartment", "luxury other other"),
    ("Al Barsha South Fourth", "hotel_apartment", "luxury other other"),
    (INDUSTRIAL_COMMUNITY, "industrial", "other other other"),
]
KIND_OF_BUILDING = {
    "office": "Tower",
    "retail": "Arcade",
    "hotel_apartment": "Suites",
    "industrial": "Depot",
}


@dataclass(frozen=True)
class Building:
    name: str
    community: str
    category: str
    grade: str
    is_graded: bool
    floors: int
    built_year: int
    is_freehold: bool
    point: Point

    @cached_property
    def distances_km(self) -> dict[str, float]:
        return {
            kind: min(_great_circle_km(self.point, place) for place in places)
            for kind, places in PLACES.items()
        }


def _great_circle_km(one: Point, other: Point) -> float:
    north, east = (math.radians(b - a) for a, b in zip(one, other, strict=True))
    narrowing = math.cos(math.radians(one[0])) * math.cos(math.radians(other[0]))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(haversine))


def _invent_buildings() -> list[Building]:
    random = Random("dubai buildings")
    buildings: list[Building] = []
    for community, category, grades in STOCK:
        for grade in grades.split():
            latitude, longitude = (
                round(degrees + random.uniform(-0.9, 0.9) * HALF_SIDE_DEGREES, 5)
                for degrees in COMMUNITIES[community]
            )
            number = len(buildings) + 1
            is_low = category in ("retail", "industrial")
            buildings.append(
                Building(
                    name=f"Synthetic {KIND_OF_BUILDING[category]} {number:02}",
                    community=community,
                    category=category,
                    grade=grade.rstrip("?"),
                    is_graded=not grade.endswith("?") and category != "industrial",
                    floors=random.randint(1, 8) if is_low else random.randint(8, 50),
                    built_year=random.randint(2002, 2014),
                    is_freehold=number % 4 != 0,
                    point=(latitude, longitude),
                )
            )
    return buildings


BUILDINGS = _invent_buildings()
# Sales without a subtype are planted here. The building table gives no category for the first
# and last, and the second has no leases, so one rule alone can classify each.
BUILDING_FOR_RULE = {"ejari": BUILDINGS[7], "building": BUILDINGS[8], "zone": BUILDINGS[-1]}


def _building_row(building: Building) -> Row:
    is_listed = building not in (BUILDING_FOR_RULE["ejari"], BUILDING_FOR_RULE["zone"])
    return {
        "community": building.community,
        "building": building.name,
        "category": building.category if is_listed else "",
        "grade": building.grade if building.is_graded else "",
        "floors": building.floors,
        "built_year": building.built_year,
        "is_freehold": str(building.is_freehold).lower(),
        "latitude": building.point[0],
        "longitude": building.point[1],
    }


def write(directory: Path) -> None:
    reference = directory / "reference"
    buildings = [_building_row(building) for building in BUILDINGS]
    write_table(reference / "buildings.csv", list(buildings[0]), buildings)
    places: list[Row] = [
        {"kind": kind, "name": f"Synthetic {kind} {number}", "latitude": north, "longitude": east}
        for kind, points in PLACES.items()
        for number, (north, east) in enumerate(points, start=1)
    ]
    write_table(reference / "places.csv", list(places[0]), places)
    outlines = [({"name": name}, middle) for name, middle in COMMUNITIES.items()]
    write_boxes(reference / "communities.geojson", outlines, HALF_SIDE_DEGREES)
    zone = {"name": "Synthetic industrial zone", "category": "industrial"}
    write_boxes(
        reference / "zones.geojson", [(zone, COMMUNITIES[INDUSTRIAL_COMMUNITY])], HALF_SIDE_DEGREES
    )
