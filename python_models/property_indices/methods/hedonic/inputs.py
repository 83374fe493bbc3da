"""Write the nested keys of hedonic indices as rows: `stand_ins` and `outliers`."""

from property_indices.definitions.parts import Variable
from property_indices.definitions.variants import variants_of
from property_indices.loading.context import Load
from property_indices.methods.hedonic.definition import Hedonic


def load(load: Load) -> None:
    definitions = {
        variant.index_key: variant.definition
        for variant in variants_of(load.catalogue.entries)
        if isinstance(variant.definition, Hedonic)
    }
    rows = [
        {"index_key": index_key, "field": column, "replaces": term}
        for index_key, definition in definitions.items()
        for column, replaced in definition.stand_ins.items()
        if column not in definition.categorical
        for term in _terms(definition, replaced) or [None]
    ]
    load.write("stand_ins", rows)
    rows = [
        {"index_key": index_key, **definition.outliers.model_dump()}
        for index_key, definition in definitions.items()
        if definition.outliers
    ]
    load.write("hedonic_outliers", rows)


def _terms(definition: Hedonic, replaced: list[str]) -> list[str | None]:
    """The index's own terms for those of the replaced columns that it has."""
    columns = {Variable.parse(term).column for term in replaced}
    listed = [*definition.numeric, *definition.categorical]
    return [term for term in listed if Variable.parse(term).column in columns]
