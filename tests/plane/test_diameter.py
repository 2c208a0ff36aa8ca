from collections import Counter
from itertools import product

import pytest

from barvinok_isl import InputError, LimitError
from barvinok_isl.plane import diameter_sets

DISTANCES = {"manhattan": lambda dx, dy: dx + dy, "chebyshev": max}


def subsets(u, v, metric, most):
    """(points, diameter) of each non-empty subset of the grid with a diameter up to `most`."""
    found = []
    for x, y in product(range(u), range(v)):
        grown = [
            ((*points, (x, y)), max(size, *(DISTANCES[metric](abs(x - a), abs(y - b)) for a, b in points)))
            for points, size in found
        ]
        found += [(((x, y),), 0), *(entry for entry in grown if entry[1] <= most)]
    return found


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize(("u", "v", "most"), [(1, 1, 9), (1, 7, 9), (2, 6, 9), (3, 3, 9), (4, 3, 9), (6, 5, 2)])
def test_grids_match_subset_enumeration(metric, u, v, most):
    tally = Counter(size for _, size in subsets(u, v, metric, most))
    for d in range(most + 1):
        assert diameter_sets(d, metric, grid=(u, v)) == diameter_sets(d, metric, grid=(v, u)) == tally[d]


@pytest.mark.parametrize(("metric", "most"), [("manhattan", 3), ("chebyshev", 2)])
def test_translation_classes_match_subset_enumeration(metric, most):
    every = subsets(most + 1, most + 1, metric, most)
    tally = Counter(size for points, size in every if not any(map(min, zip(*points, strict=True))))
    assert [diameter_sets(d, metric) for d in range(most + 1)] == [tally[d] for d in range(most + 1)]


@pytest.mark.parametrize("metric", DISTANCES)
def test_every_subset_of_a_grid_has_one_diameter(metric):
    assert sum(diameter_sets(d, metric, grid=(17, 9)) for d in range(30)) == 2 ** (17 * 9) - 1


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("d", [1, 12, 31])
def test_a_huge_grid_gains_one_place_for_each_translation_class(metric, d):
    def count(more_u, more_v):
        return diameter_sets(d, metric, grid=(10**30 + more_u, 10**20 + more_v))

    assert count(1, 1) - count(1, 0) - count(0, 1) + count(0, 0) == diameter_sets(d, metric)


@pytest.mark.parametrize("metric", DISTANCES)
@pytest.mark.parametrize("grid", [None, (3, 40), (50, 60)])
@pytest.mark.parametrize("modulus", [1, 2**70, 10**9, 10**9 + 7])
def test_any_modulus(metric, grid, modulus):
    assert diameter_sets(15, metric, grid=grid, modulus=modulus) == diameter_sets(15, metric, grid=grid) % modulus


def test_a_huge_diameter_needs_a_modulus():
    with pytest.raises(LimitError, match=r"without a modulus.*output_digits"):
        diameter_sets(10**9, "manhattan")
    assert diameter_sets(10**9, "manhattan", grid=(5, 5)) == 0
    # Powers of 2 repeat modulo 11 after 10 steps, and the sizes of the windows after 20.
    assert diameter_sets(10**99 + 3, "manhattan", modulus=11) == diameter_sets(23, "manhattan") % 11


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"d": -1}, "diameter must be at least 0"),
        ({"metric": "euclid"}, "'manhattan' or 'chebyshev'"),
        ({"grid": (1, 2, 3)}, "two sides"),
        ({"grid": (-1, 2)}, "side of the grid"),
        ({"modulus": 0}, "modulus must be at least 1"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        diameter_sets(**{"d": 2, "metric": "manhattan", **arguments})
