"""Variables that keep a record in although it lacks a number."""

from property_indices.definitions.parts import Variable


class MayLack(Variable):
    """A record that lacks it stays."""


class Indicator(Variable):
    """In the number's place: 1 for a record that lacks it, else 0."""

    @property
    def term(self) -> str:
        return f"missing({super().term})"
