"""The key of the methods that estimate their own sampling error."""

from typing import ClassVar, Literal

from property_indices.definitions.common import RecordsDefinition, WhenThin


class SampledDefinition(RecordsDefinition):
    """An index of records that has a choice of standard errors."""

    remedies: ClassVar[tuple[WhenThin, ...]] = ("suppress", "carry", "model")

    standard_errors: Literal["classical", "robust"] = "classical"
    """`robust` (HC2) lets the scatter of prices differ from record to record."""

    @property
    def is_robust(self) -> bool:
        return self.standard_errors == "robust"
