"""The keys under `local`."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from property_indices.common.columns import OF_EACH_RECORD
from property_indices.definitions.parts import ColumnName, Columns, Strict

KM_PER_DEGREE = 111.195
GRID = "grid"


class Local(Strict):
    """Give every zone a series: the headline, and a deviation that its neighbours inform."""

    column: ColumnName | None = None
    """The column that names each record's zone."""
    grid_km: Annotated[float, Field(ge=0.05, le=500)] | None = None
    """In place of a column, squares with this side, from `latitude` and `longitude`."""
    within: Columns = []
    """Wider places, from narrow to wide, whose zones move together where they have no centre."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.column is None) == (self.grid_km is None):
            raise ValueError("give either column, such as community, or grid_km, such as 1")
        if self.within and self.grid_km:
            raise ValueError("within: squares have their own centres. Remove it")
        for column in (self.column, *self.within):
            if column in OF_EACH_RECORD:
                raise ValueError(f"'{column}' is of each record, and no place. Name a zone")
        return self

    @property
    def name(self) -> str:
        """What stands before `=` in a zone's segment."""
        return self.column or GRID

    @property
    def field(self) -> str:
        """The records' column. Each size of square has its own, which `square` derives."""
        return self.column or f"{GRID}:{self.grid_km!r}"

    @property
    def square(self) -> str:
        """An expression for the south-west corner. Each row of squares has its own width."""
        assert self.grid_km
        side = self.grid_km / KM_PER_DEGREE
        row = f"floor(latitude / {side:.12f})"
        width = f"({side:.12f} / abs(cos(radians(({row} + 0.5) * {side:.12f}))))"
        south, west = f"{row} * {side:.12f}", f"floor(longitude / {width}) * {width}"
        # 0, 0 is how many systems write an unknown point.
        is_point = (
            "abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude != 0 or longitude != 0)"
        )
        return f"case when {is_point} then concat(round({south}, 4), ',', round({west}, 4)) end"
