"""Invented valuers' returns for the 46 points that McAllister and Fuerst list for RICS Cyprus."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random

from property_indices.synthetic.draws import centred_noise
from property_indices.synthetic.files import Row, write_table
from property_indices.synthetic.paths import CYPRUS_RENT, CYPRUS_VALUE

BIASED_VALUER = "Synthetic Limassol Valuer B"
VALUER_BIAS = 0.20
NOISE = 0.015
RENT_FREE_MONTHS = 3
LEASE_YEARS = 5

# Each sector's points, with a bar between them: one point may name several places.
POINTS = {
    "Nicosia": {
        "apartment": "Akropoli/Dasoupoli/Agii Omologites|Engomi|Palouriotissa|Lakatamia|Tseri"
        "|Latsia",
        "house": "Makedonitisa|Archangelos|Palouriotisa|Aglantzia",
        "retail": "Makariou",
        "warehouse": "Dali industrial area",
        "office": "Nicosia-Limassol Av",
    },
    "Limassol": {
        "apartment": "Ayios Ioannis|Tsirio|Yermasogia|Apostolou Petrou & Pavlou/ Mesa Gitonia",
        "house": "Ypsonas|Polemida|Pareklisia|Pyrgos|Ayios Athanasios",
        "retail": "Anexartisias|Makariou|Kolonakiou",
        "warehouse": "Ypsonas",
        "office": "Dikastirion, Kolonakiou",
    },
    "Larnaca": {
        "apartment": "Makenzy|Drosia|Aradipou|Faneromeni|Agios Lazaros",
        "house": "Aradipou, Livadia",
        "retail": "Ermou, Kalogera",
        "warehouse": "Aradipou",
        "office": "Stratigou Timagia, Gregori Avxentiou, Zenonas Kitievs",
    },
    "Paralimni-Famagusta": {
        "apartment": "Paralimni",
        "house": "Kokkinos Gremos",
        "retail": "1 Apriliou, Ayios Georgios",
        "warehouse": "Derynia",
        "office": "1 Apriliou",
    },
    "Paphos": {
        "apartment": "Pano Paphos",
        "house": "Konia, Emba, Tala, Mesogi",
        "retail": "Pano Paphos",
        "warehouse": "Yeroskipou industrial area",
        "office": "Pano Paphos",
    },
}
CITY_WEIGHTS = {
    "Nicosia": 0.38,
    "Limassol": 0.28,
    "Larnaca": 0.17,
    "Paphos": 0.11,
    "Paralimni-Famagusta": 0.06,
}
# The notional building's m², its euros per m², and its yield in the first quarter.
SECTORS = {
    "apartment": (78, 1_900, 0.040),
    "house": (250, 2_000, 0.025),
    "retail": (150, 6_500, 0.060),
    "office": (200, 3_000, 0.048),
    "warehouse": (2_000, 1_000, 0.050),
}
COLUMNS = [
    *("period", "city", "community", "category", "valuer", "market_value", "monthly_rent"),
    *("net_initial_yield", "rent_free_months", "lease_years"),
]


def _returns() -> Iterator[Row]:
    random = Random("cyprus")
    points = {
        (city, community, category): random.uniform(0.75, 1.25)
        for city, sectors in POINTS.items()
        for category, communities in sectors.items()
        for community in communities.split("|")
    }
    for quarter, (city, community, category) in product(CYPRUS_VALUE.starts, points):
        area, per_sqm, first_yield = SECTORS[category]
        first_value = area * per_sqm * points[city, community, category]
        noises = zip(centred_noise(random, 3, NOISE), centred_noise(random, 3, NOISE), strict=True)
        for letter, (value_noise, rent_noise) in zip("ABC", noises, strict=True):
            valuer = f"Synthetic {city} Valuer {letter}"
            opinion = first_value * (1 + VALUER_BIAS if valuer == BIASED_VALUER else 1)
            value = opinion * CYPRUS_VALUE.factor(quarter) * value_noise
            rent = opinion * first_yield / 12 * CYPRUS_RENT.factor(quarter) * rent_noise
            row: Row = {
                "period": f"{quarter.year}-Q{(quarter.month + 2) // 3}",
                "city": city,
                "community": community,
                "category": category,
                "valuer": valuer,
                "market_value": int(round(value, -2)),
                "monthly_rent": round(rent),
            }
            if (category, letter) == ("warehouse", "C"):
                row |= {"market_value": "", "net_initial_yield": round(12 * rent / value, 5)}
            # Incentives begin in the second year, so headline rents understate the fall.
            if (category, letter) == ("office", "A") and quarter.year > CYPRUS_RENT.first.year:
                row |= {
                    "monthly_rent": round(rent / (1 - RENT_FREE_MONTHS / (12 * LEASE_YEARS))),
                    "rent_free_months": RENT_FREE_MONTHS,
                    "lease_years": LEASE_YEARS,
                }
            yield row


def write(directory: Path) -> None:
    write_table(directory / "panel" / "synthetic_cyprus_returns.csv", COLUMNS, _returns())
    weights: list[Row] = [{"city": city, "weight": share} for city, share in CITY_WEIGHTS.items()]
    write_table(directory / "reference" / "city_weights.csv", ["city", "weight"], weights)
