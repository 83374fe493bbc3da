"""The keys of a definition that govern its releases."""

from typing import Literal

from pydantic import NonNegativeInt

from property_indices.definitions.parts import Strict


class Publication(Strict):
    revisions: Literal["full", "frozen"] | NonNegativeInt = "full"
    """`full`, `frozen`, or the number of latest periods that may still change."""
