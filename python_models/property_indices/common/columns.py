"""The columns of a record that the product knows. Any other column is an attribute."""

from property_indices.common.text import fold

SQM_PER_SQFT = 0.09290304

DATES = ("date", "reported_date")
NUMBERS = ("price", "area_sqm", "area_sqft", "latitude", "longitude")
IDS = ("record_id", "property_id", "address")

# What describes a property and its deal in few distinct values: together, a record's profile.
# The `profile_columns` macro lists the same names.
LABELS = (
    *("source", "market", "region", "city", "community", "category", "subtype", "grade"),
    *("deal", "evidence", "currency", "property_type", "usage", "building", "project", "rooms"),
    *("procedure_group", "procedure", "procedure_kind"),
    *("has_parking", "is_off_plan", "is_freehold", "is_part_sale"),
    *("is_renewal", "is_single_property"),
)
FLAGS = ("arms_length",)
READ = (*DATES, *NUMBERS, *IDS, *LABELS, *FLAGS)

# What `limits` and `trim` can bound.
MEASURES = ("price", "area_sqm", "area_sqft", "price_per_sqm", "price_per_sqft")

# Numbers that every record has a place for, so that they need no attribute.
RECORD_NUMBERS = (*DATES, *NUMBERS, "price_per_sqm", "price_per_sqft")

# What differs from record to record, and is no part of a profile.
OF_EACH_RECORD = (*RECORD_NUMBERS, *IDS)

# What the reference tables can supply where a file doesn't.
FROM_BUILDINGS = ("floors", "built_year", "is_freehold")
DISTANCES = ("metro_km", "mall_km", "landmark_km")

KNOWN = frozenset((*READ, *MEASURES, *FROM_BUILDINGS, *DISTANCES, "classified_by"))


def column_name(text: str) -> str:
    """The one spelling of a column's name. `Reported Date` is `reported_date`."""
    folded = fold(text)
    joined = folded.replace(" ", "_")
    return joined if joined in KNOWN else folded
