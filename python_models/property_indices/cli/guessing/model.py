"""Choose a hedonic model by what each choice does to its held-out error and to the index."""

from collections.abc import Sequence
from functools import lru_cache

import pandas as pd

from property_indices.cli.guessing.deals import NUMBER, described, joined
from property_indices.cli.guessing.fitting import Regressions, fit
from property_indices.cli.guessing.scope import Scope
from property_indices.cli.guessing.variables import Candidate
from property_indices.definitions.parts import Variable

# The key of the places among the terms. A column's name has no capitals.
PLACES = "Places"
_MOST_NUMERIC = 30


class Model:
    """`rows` are those of the scope that the index would use."""

    def __init__(self, scope: Scope, area: str, ages: Sequence[str]) -> None:
        self.scope, self.rows, self.ages = scope, scope.rows, ages
        # Each column's term, which is named as it is written, and the places from narrow to wide.
        self.terms: dict[str, pd.Series] = {}
        self.places: list[Candidate] = []
        self.left_out: dict[str, str] = {}
        # The numbers that a record must have.
        self.required: list[str] = []
        # For each other way of doing it, in words, how far it would move the log index.
        self.choices: dict[str, pd.Series] = {}
        found = self._candidates(area)
        sure = [one for one in found if one.name == area or one.is_plain or not one.is_number]
        self._clean(sure, area)
        self._test_numbers([one for one in found if one not in sure], area)
        self._select_places([one for one in found if one.is_place])
        self._select([one for one in found if not (one.is_place or one.name in self.left_out)])
        for one in found:
            if one.name not in self.terms and one not in self.places:
                self.left_out.setdefault(one.name, "the index is as good without it")
        self._weigh_blanks()
        self._measure()

    def _candidates(self, area: str) -> list[Candidate]:
        """The best known come first."""
        rows = self.rows.rename(columns={"area": NUMBER + area})
        columns = [area] * bool(self.rows.area.count()) + described(rows)
        # The build would read a name such as ln(x) as a formula.
        every = [
            Candidate(one, rows, self.ages) for one in columns if not Variable.parse(one).is_log
        ]
        found, room = list[Candidate](), min(900, len(rows) / 4)
        for one in sorted(every, key=lambda one: (one.name != area, not one.is_trusted)):
            size = 0 if one.is_place else 1 if one.is_number else one.levels - 1
            if reason := one.fault(rows) or (size > room and "the records can carry no more"):
                self.left_out[one.name] = reason
            else:
                found, room = [*found, one], room - size
        return found

    def _clean(self, sure: list[Candidate], area: str) -> None:
        """Leave out what is no sale of a home, and the prices that are far from a first fit."""
        places = sorted((one for one in sure if one.is_place), key=lambda one: -one.levels)
        self.terms = {one.name: one.forms[0] for one in sure if not one.is_place}
        self.terms[PLACES] = self._nested(places)
        plain = {name: self.terms[name] for name in self.terms.keys() & {area, "category", PLACES}}
        first = fit(self.rows, dict(sorted(plain.items())))
        codes = [one.values for one in sure if not (one.is_trusted or one.is_place)]
        age = next((one.values for one in sure if one.name in self.ages[:1]), self.rows.y * 0 + 1)
        if self.scope.leave_out_cheap(first.residuals, age, codes):
            self.rows = self.scope.rows
            self.choices["without its `where`"] = first.path - fit(self.rows, plain).path
        misses = fit(self.rows, self.terms).residuals.abs()
        self.rows = self.rows[misses < max(0.7, 7.5 * misses.median())]

    def _test_numbers(self, numbers: list[Candidate], area: str) -> None:
        sure, first = dict(self.terms), fit(self.rows, self.terms)
        like = {"Like": self.rows.y - first.residuals - self.rows.period.map(first.path)}
        like |= {name: sure[name] for name in (area, PLACES) if name in sure}
        for one in numbers:
            if reason := one.follows_market(self.rows, like, area not in sure):
                self.left_out[one.name] = reason
                other = fit(self.rows, like | {one.name: one.forms[0]})
                self.choices[f"with {one.name}, which may follow the market"] = (
                    other.path - first.path
                )
            elif not one.is_doubted:
                self.terms[one.name] = one.forms[0]

    def _nested(self, places: list[Candidate]) -> pd.Series:
        """Each record's narrowest place with three records, as the key `places` has it."""
        table = pd.DataFrame({one.name: one.values for one in places}, self.rows.index)
        codes = pd.Series(-1.0, self.rows.index)
        for at in reversed(range(len(places))):
            own = joined(table, [one.name for one in places[at:]]) * len(places) + at
            codes = codes.mask(own.map(own.value_counts()) >= 3, own)
        return codes.astype(int)

    def _select_places(self, found: list[Candidate]) -> None:
        """Whole models, from no place to the narrowest."""
        best = fit(self.rows, self.terms | {PLACES: self._nested([])})
        for one in sorted(found, key=lambda one: one.levels):
            other = fit(self.rows, self.terms | {PLACES: self._nested([one, *self.places])})
            gain = other.gain(best)
            is_needed = gain > 0.005 or (other.moves(best) and (gain or not self.places))
            # Regions may move apart though their prices are alike, and are wanted as strata.
            if is_needed or (one.name in ("region", "city") and not best.gain(other)):
                best, self.places = other, [one, *self.places]
        # A district that was renamed would part each of its streets in two.
        for one in self.places[1:]:
            rest = [each for each in self.places if each is not one]
            other = fit(self.rows, self.terms | {PLACES: self._nested(rest)})
            best, self.places = (other, rest) if other.gain(best) > 0.005 else (best, self.places)

    def _select(self, found: list[Candidate]) -> None:
        """Each must earn its place beside the rest. Of two alike, the better known stays."""
        places = {PLACES: self._nested(self.places)} if self.places else {}
        forms = {f"{at} {one.name}": form for one in found for at, form in enumerate(one.forms)}
        fitted = lru_cache(4)(Regressions(self.rows, forms | places).fit)
        # These are tried last, so that no other variable is dropped for their sake.
        late = [one for one in found if one.is_doubted or one.values.isna().mean() > 0.5]
        kept = {one: f"0 {one.name}" for one in reversed(found) if one not in late}
        for one in [*kept, *late]:
            best = kept.pop(one, f"0 {one.name}")
            rest = frozenset([*kept.values(), PLACES])
            for form in (f"{at} {one.name}" for at in range(1, len(one.forms))):
                best = form if fitted(rest | {form}).gain(fitted(rest | {best})) > 0.01 else best
            own, without = fitted(rest | {best}), fitted(rest)
            gain, moves = own.gain(without), own.moves(without)
            is_needed = (
                (gain > 0.02 or (gain and moves)) if one.is_doubted else gain > 0.003 or moves
            )
            kept |= {one: best} if is_needed or one.name == "category" else {}
        surplus = [one for one in found if one in kept and one.is_number][_MOST_NUMERIC:]
        self.terms = {one.name: forms[kept[one]] for one in found if one in kept.keys() - surplus}
        self.terms |= places

    def _weigh_blanks(self) -> None:
        """Records that lack a number stay, unless their unseen mix harms more than their loss."""
        fewest = 0.3 * len(self.rows)
        for name, values in self.terms.items():
            has, others = values[self.rows.index].notna(), self.terms.keys() - {name}
            if values.dtype != float or has.mean() > 0.98 or has.sum() < fewest:
                continue
            whole, part = (Regressions(one, self.terms).fit for one in (self.rows, self.rows[has]))
            seen, blind = part(self.terms), part(others)
            # Their loss adds noise, and hides any movement of their own, beyond chance.
            noise = len(blind.path) * (1 / has.sum() - 1 / len(has))
            own = blind.distance(whole(others)) ** 2 - 2 * noise * blind.residuals.std() ** 2
            loss = (max(0, own) + noise * seen.residuals.std() ** 2) ** 0.5
            harm, gap = (~has).mean() * seen.distance(blind), whole(self.terms).path - seen.path
            those = f"the {(~has).mean():.0%} of records that lack {name}"
            if harm > max(0.003, loss) and not gap.hasnans:
                self.required.append(name)
                self.rows, self.choices[f"with {those}"] = self.rows[has], gap
            else:
                self.choices[f"without {those}"] = -gap

    def _measure(self) -> None:
        varied = {
            name: one[self.rows.index].nunique(dropna=False) for name, one in self.terms.items()
        }
        self.terms = {
            name: one for name, one in self.terms.items() if varied[name] > 1 or name == PLACES
        }
        others = {"Wider": self._nested(self.places[1:])}
        ages = [
            one for one in self.terms if one in (*self.ages, "age") and NUMBER + one in self.rows
        ]
        for name in ages:
            others[f"Year {name}"] = self.rows.date.dt.year - self.rows[NUMBER + name].astype(float)
        fitted = Regressions(self.rows, self.terms | others).fit
        self.fit = fitted(self.terms)
        for name in self.terms:
            rest = self.terms.keys() - {name}
            ways = {f"without {name}": rest}
            if name == PLACES:
                ways = {f"without {self.places[0].name}": rest | {"Wider"}}
            elif name in ages:
                ways[f"with the year held fixed in place of {name}"] = rest | {f"Year {name}"}
            self.choices |= {way: fitted(ways[way]).path - self.fit.path for way in ways}
