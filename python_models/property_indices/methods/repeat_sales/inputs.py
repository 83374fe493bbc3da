"""Write the rules that each repeat-sales index has for its pairs."""

from property_indices.definitions.variants import variants_of
from property_indices.loading.context import Load
from property_indices.methods.repeat_sales.definition import RepeatSales


def load(load: Load) -> None:
    rows = [
        {"index_key": variant.index_key, **definition.pairs.model_dump()}
        for variant in variants_of(load.catalogue.entries)
        if isinstance(definition := variant.definition, RepeatSales)
    ]
    load.write("pair_rules", rows)
