"""Users' additions to the words that are replaced before addresses are compared."""

from property_indices.loading.context import Load
from property_indices.loading.lookups import Lookup, load_lookup
from property_indices.reading import Kind

ADDRESS_WORDS = Lookup(
    "address_words",
    {"word": Kind.TEXT, "standard_word": Kind.TEXT},
    required=("word",),
    keys=("word",),
)


def load(load: Load) -> None:
    load_lookup(load, ADDRESS_WORDS)
