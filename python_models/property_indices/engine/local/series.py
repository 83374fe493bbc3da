"""`local`: each zone's series and errors, from the headline's and the zones' readings."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from property_indices.common.periods import MONTHS
from property_indices.definitions.common import Definition
from property_indices.engine.arrays import Floats, Integers
from property_indices.engine.covariance import against
from property_indices.engine.local.nearness import Nearness
from property_indices.engine.local.readings import Readings, readings_of
from property_indices.engine.precision import Base, Valued
from property_indices.engine.series import Plan
from property_indices.engine.thin import HEADLINE, Run


class Zones:
    """The zones of one index, over the periods from the headline's first value to its last.

    `rows` has each zone's row of `int_places` with its `readings`, and any of the headline.
    """

    def __init__(self, plan: Plan[Definition], rows: pa.Table, valued: Integers) -> None:
        # It imports much of scipy, which other builds are spared.
        from property_indices.engine.local.deviations import Deviations

        self._plan, self._valued = plan, valued
        self._periods = np.arange(valued[0], valued[-1] + 1)
        self._mix = readings_of(rows.filter(pc.field("segment") == HEADLINE))[0]
        self._rows = rows.filter(pc.field("segment") != HEADLINE).sort_by("segment")
        self.names: list[str] = self._rows["segment"].to_pylist()
        readings, counts = readings_of(self._rows)
        zones, places = readings.zones, readings.periods - valued[0]
        is_used = (places >= 0) & (places < len(self._periods))
        self._counts = np.zeros((len(self.names), len(self._periods)), np.int64)
        np.add.at(self._counts, (zones[is_used], places[is_used]), counts[is_used])
        # A suspended period's records are not to be trusted, so they move nothing.
        is_used[is_used] = ~self._is_suspended[zones[is_used], places[is_used]]
        used = Readings(*(one[is_used] for one in vars(replace(readings, periods=places)).values()))
        per_year = 12 // MONTHS[plan.definition.frequency]
        self._deviations = Deviations(used, self._nearness(), len(self._periods), per_year)

    @classmethod
    def of(cls, plan: Plan[Definition], rows: pa.Table, valued: Integers) -> "Zones | None":
        """`valued` has the headline's periods with a value. None if there is nothing to model."""
        return cls(plan, rows, valued) if len(valued) > 1 and rows["is_zone"].drop_null() else None

    def estimates(self, headline: Run) -> pa.Table:
        """One row per zone and period."""
        own = [headline.estimates.get(no) for no in self._periods.tolist()]
        values = np.array([one and one.index_value for one in own], float)
        paths = self._deviations.paths() + np.log(values)
        # A modelled value is smooth already, and takes the correction of those around it.
        is_direct = np.isin(
            self._mix.periods, [one.period_no for one in own if one and one.status != "modelled"]
        ) & np.isin(self._mix.periods, self._valued)
        if is_direct.any():
            mix = self._mix.periods[is_direct], self._mix.values[is_direct]
            paths += np.interp(self._periods, *mix)
        bases = np.array([self._base(zone, headline) for zone in range(len(self.names))])
        paths -= np.take_along_axis(paths, bases[:, None] - self._periods[0], axis=1)
        zones, places = np.indices(paths.shape).reshape(2, -1)

        def by_period(is_on: np.ndarray, text: str, other: str | None = None) -> pa.Array:
            return pa.array([text if one else other for one in is_on], pa.string()).take(places)

        is_gap = np.isnan(values)
        return pa.table(
            {
                "index_key": np.full(len(zones), self._plan.index_key, np.int32),
                "segment": pa.array(self.names).take(zones),
                "base_period_no": bases.astype(np.int32)[zones],
                "series_note": by_period(self._periods == self._periods[-1], self._note()),
                "period_no": self._periods.astype(np.int32)[places],
                "observations": self._counts.ravel(),
                "index_value": pa.array(100 * np.exp(paths.ravel()), from_pandas=True),
                "status": by_period(is_gap, "suppressed", "modelled"),
                "is_thin": np.array([one is None or one.is_thin for one in own])[places]
                & is_gap[places],
                "note": by_period(is_gap, "The headline has no value."),
                "is_zone": np.ones(len(zones), bool),
            }
        )

    def errors(self, headline: Valued, bases: Mapping[str, Base]) -> Iterator[Valued]:
        """The headline's error and the deviation's."""
        places = headline.periods - self._periods[0]
        shared = headline.covariance * (self._mix.weights[0] if len(self._mix.weights) else 1)
        # A large zone is much of the headline, and so its distance from that is the less.
        shares = self._counts[:, places].sum(axis=1) / max(headline.observations.sum(), 1)
        matrices = self._deviations.covariances()
        for name, share, matrix in zip(self.names, shares, matrices, strict=True):
            if name in bases:
                is_base = headline.periods == bases[name]["base_period_no"]
                total = against(
                    shared + max(1 - share, 0) * matrix[places][:, places], 1.0 * is_base
                )
                errors = np.sqrt(np.maximum(total.diagonal(), 0)) + 0 * headline.errors
                yield replace(headline, name=name, errors=errors * ~is_base, covariance=total)

    @cached_property
    def _is_suspended(self) -> np.ndarray:
        found = np.zeros(self._counts.shape, bool)
        for zone, name in enumerate(self.names if self._plan.suspensions else ()):
            for first, last in self._plan.suspended(name):
                found[zone] |= (self._periods >= first) & (self._periods <= (last or np.inf))
        return found

    def _base(self, zone: int, headline: Run) -> int:
        """The headline's, unless the zone was released on another or is suspended then."""
        periods = self._valued[~self._is_suspended[zone, self._valued - self._periods[0]]]
        periods = periods if len(periods) else self._valued
        wanted = self._plan.wanted_base(self.names[zone]) or headline.base_period_no
        return int(periods[min(int(np.searchsorted(periods, wanted or 0)), len(periods) - 1)])

    def _nearness(self) -> Nearness:
        local = self._plan.definition.zones
        levels = len(local.within) if local else 0
        groups = np.zeros((len(self.names), levels), np.int64)
        texts = self._rows["within"].to_pylist()
        for level in range(levels):
            parts = [text.split("\x1f")[level:] for text in texts]
            # Zones are not alike for lacking the same name.
            keys = ["\x1f".join(one) if one[0] else f"\x1f{at}" for at, one in enumerate(parts)]
            groups[:, level] = np.unique(keys, return_inverse=True)[1]
        axes: list[Floats] = [self._rows[axis].to_numpy() for axis in ("latitude", "longitude")]
        return Nearness.of(axes[0], axes[1], groups)

    def _note(self) -> str:
        walk, nearness = self._deviations.walk, self._deviations.nearness
        note = f"Modelled: a zone strays from the headline by about {walk.spread:.1%} in a year"
        if not len(nearness.ranges):
            return f"{note}. The zones have no centres and no `within`, so each is taken alone."
        if nearness.groups is not None:
            return f"{note}, {walk.share:.0%} of it with the others of its place."
        return f"{note}, {walk.share:.0%} of it with its neighbours, over {walk.range:.1f} km."
