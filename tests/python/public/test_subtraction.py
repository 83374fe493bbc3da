"""The choice of totals, against a search of every small set of atoms."""

import random
from itertools import combinations, product

import numpy as np
import pytest

from property_indices.publishing.subtraction import safe_totals


def table(rows):
    """A two-way table's atoms: each cell is in the headline, its row, its column and itself."""
    return [
        (count, ["all", f"row {row}", f"column {column}", (row, column)])
        for row, counts in enumerate(rows)
        for column, count in enumerate(counts)
    ]


def leak(atoms, published, least):
    """A set of under `least` records that some combination of the totals gives alone."""
    atoms = [atom for atom in atoms if atom[0]]
    matrix = np.array([[total in own for _, own in atoms] for total in published], float)
    small = [place for place, (count, _) in enumerate(atoms) if count < least]
    rank = np.linalg.matrix_rank(matrix) if published else 0
    for size in range(1, least):
        for places in combinations(small, size):
            if rank and sum(atoms[place][0] for place in places) < least:
                rest = np.delete(matrix, places, axis=1)
                if not rest.size or np.linalg.matrix_rank(rest) < rank:
                    return places
    return None


def test_a_thin_segment_takes_the_smallest_other_with_it():
    atoms = [(count, ["all", name]) for name, count in dict(a=2, b=7, c=30).items()]

    assert safe_totals(atoms, 5) == {"all", "c"}


def test_thin_segments_that_are_enough_together_protect_each_other():
    atoms = [(count, ["all", name]) for name, count in dict(a=2, b=3, c=30).items()]

    assert safe_totals(atoms, 5) == {"all", "c"}


def test_records_in_no_segment_are_protected_too():
    assert safe_totals([(1, ["all"]), (9, ["all", "a"]), (30, ["all", "b"])], 5) == {"all", "b"}


def test_a_two_way_table_keeps_its_margins_and_loses_one_rectangle():
    atoms = table([[2, 20], [8, 9], [50, 60]])

    withheld = {total for _, own in atoms for total in own} - safe_totals(atoms, 5)

    assert withheld == {(0, 0), (0, 1), (1, 0), (1, 1)}


def test_the_search_finds_what_withholding_only_thin_totals_gives_away():
    atoms = table([[2, 20], [8, 9]])

    assert leak(atoms, ["row 0", (0, 1)], 5) == (0,)


@pytest.mark.parametrize("shape", [(3, 2), (4, 3), (2, 2, 2)])
def test_no_combination_of_what_is_published_rests_on_too_few_records(shape):
    draw = random.Random(1)
    shown = 0
    for _ in range(150):
        groupings = [
            columns
            for size in range(len(shape) + 1)
            for columns in combinations(range(len(shape)), size)
            if draw.random() < 0.8
        ]
        atoms = [
            (
                draw.choice([0, 1, 2, 3, 4, 6, 10, 40]),
                [(columns, tuple(cell[at] for at in columns)) for columns in groupings],
            )
            for cell in product(*map(range, shape))
        ]

        published = safe_totals(atoms, 5)

        assert leak(atoms, list(published), 5) is None, atoms
        shown += len(published)
    assert shown > 150 * 3
