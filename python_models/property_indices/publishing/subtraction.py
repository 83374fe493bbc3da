"""Choose the totals to publish, so that no sum or difference of them rests on too few records.

Records fall into *atoms*: sets that no total tells apart. A combination of totals, such as a
headline less its segments, gives each atom a coefficient. It is harmful if the atoms whose
coefficient is not zero hold some records, but too few.

So a harmful combination gives zero to every atom that is large enough, and to every set of atoms
whose coefficients move together and which is large enough between them. Each such condition takes
one unknown out of the combination. If a small atom can still get a coefficient, more totals are
withheld, the smallest first, until none can. That may withhold more than is needed, never less.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import gcd
from typing import TypeVar

Total = TypeVar("Total", bound=Hashable)
# A sum of unknowns, each with its coefficient. An unknown is the multiple taken of one total.
Form = dict[int, int]
# Up to this many small atoms, it is worth looking again after each is protected.
_FEW = 40


def safe_totals(
    atoms: Iterable[tuple[int, Sequence[Total]]],
    least: int,
    rank: Mapping[Total, int] | None = None,
) -> set[Total]:
    """Each atom is its number of records, and the totals that hold it.

    Where there is a choice, the totals of the highest `rank` are withheld first.
    """
    sizes: dict[Total, int] = defaultdict(int)
    listed = [(count, totals) for count, totals in atoms if count]
    for count, totals in listed:
        for total in totals:
            sizes[total] += count
    large = [total for total, size in sizes.items() if size >= least]
    if all(count >= least for count, _ in listed):
        return set(large)
    # The least worth keeping come first.
    large.sort(key=lambda total: (-(rank[total] if rank else 0), sizes[total], str(total)))
    numbers = {total: number for number, total in enumerate(large)}
    merged: dict[tuple[int, ...], int] = defaultdict(int)
    for count, totals in listed:
        merged[tuple(sorted(numbers[total] for total in totals if total in numbers))] += count
    withheld = _withheld(merged, least)
    return {total for total, number in numbers.items() if number not in withheld}


def _withheld(atoms: Mapping[tuple[int, ...], int], least: int) -> set[int]:
    atom_counts: dict[int, int] = defaultdict(int)
    for totals in atoms:
        for total in totals:
            atom_counts[total] += 1
    # A total of one atom can cancel that atom from any combination, and does nothing else.
    unknown, known = [], []
    for totals, count in atoms.items():
        form = {total: 1 for total in totals if atom_counts[total] > 1}
        if own := [total for total in totals if atom_counts[total] == 1]:
            known.append((own, form))
        else:
            unknown.append((form, count))

    conditions = _Conditions()
    small = conditions.impose_large(unknown, least)
    if not small:
        return set()

    # Withheld, a total of one atom is a condition too. Find the cheapest that would be of use.
    known.sort(key=lambda item: max(item[0]))
    trial, withheld = conditions.copy(), set()
    for place, (_, form) in enumerate(known):
        if reduced := trial.reduce(form):
            trial.impose(reduced | {_tag(place): 1})
    for form, _ in small:
        for place in (_tag(tag) for tag in trial.reduce(form, keep_tags=True) if tag < 0):
            withheld.update(known[place][0])
            conditions.impose(known[place][1])
        small = conditions.impose_large(small, least) if len(small) < _FEW else small
        if not small:
            break

    while small := conditions.impose_large(small, least):
        total = min(min(form) for form, _ in small)
        withheld.add(total)
        conditions.impose({total: 1})
    return withheld


def _tag(place: int) -> int:
    """A negative unknown that only records where a condition came from. It is its own inverse."""
    return -1 - place


class _Conditions:
    """Forms that must be zero, each solved for one unknown. All arithmetic is on integers."""

    def __init__(self) -> None:
        self._solved: dict[int, Form] = {}
        # Every unknown that a solved form may hold.
        self._seen: set[int] = set()

    def copy(self) -> "_Conditions":
        other = _Conditions()
        other._solved, other._seen = dict(self._solved), set(self._seen)
        return other

    def reduce(self, form: Form, keep_tags: bool = False) -> Form:
        """The form in the unknowns that are left, up to a factor. Empty if it must be zero."""
        for unknown in [unknown for unknown in form if unknown in self._solved]:
            form = _without(unknown, form, self._solved[unknown])
        return form if keep_tags or any(unknown >= 0 for unknown in form) else {}

    def impose(self, form: Form) -> None:
        if form := self.reduce(form):
            # The totals most worth keeping go first, so that those left are the cheap ones.
            unknown = max(form)
            for other, solved in self._solved.items() if unknown in self._seen else ():
                if unknown in solved:
                    self._solved[other] = _without(unknown, solved, form)
            self._solved[unknown] = form
            self._seen.update(form)

    def impose_large(self, atoms: list[tuple[Form, int]], least: int) -> list[tuple[Form, int]]:
        """Impose every large set of atoms that move together, and return the others."""
        while True:
            together: dict[tuple[tuple[int, int], ...], int] = defaultdict(int)
            for form, count in atoms:
                if count >= least:
                    self.impose(form)
            for form, count in atoms:
                if count < least and (reduced := self.reduce(form)):
                    factor = gcd(*reduced.values()) * (1 if reduced[max(reduced)] > 0 else -1)
                    key = sorted((unknown, part // factor) for unknown, part in reduced.items())
                    together[tuple(key)] += count
            atoms = [(dict(key), count) for key, count in together.items()]
            if all(count < least for _, count in atoms):
                return atoms


def _without(unknown: int, form: Form, condition: Form) -> Form:
    """`form`, less the multiple of `condition` that removes `unknown`, up to a factor."""
    scale, multiple = condition[unknown], form.get(unknown, 0)
    result = dict(form) if scale == 1 else {key: scale * part for key, part in form.items()}
    for key, part in condition.items():
        if left := result.get(key, 0) - multiple * part:
            result[key] = left
        else:
            result.pop(key, None)
    factor = gcd(*result.values()) if abs(scale) > 1 else 1
    return {key: part // factor for key, part in result.items()} if factor > 1 else result
