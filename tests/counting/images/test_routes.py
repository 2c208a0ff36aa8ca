import itertools
from collections import Counter
from random import Random

import islpy as isl
import pytest
from support.command import PATIENCE

import barvinok_isl as bi
from barvinok_isl._kernel._count import Polyhedron, hidden_are_pinned, with_hidden_equalities
from barvinok_isl._support.control import Run
from barvinok_isl.counting.fixed.dispatch import count_polyhedron
from barvinok_isl.counting.images.routes import image_polyhedra
from barvinok_isl.crosscheck.families import images
from barvinok_isl.presburger.polyhedra import read_pieces

STRATEGIES = {"preimages": {"one to one", "least preimages"}, "listing": {"listing"}, "sumset": {"sumset"}}
FLAT = "96000x + 1000*((96y + z) mod 96) + floor((96y + z)/96)"
TRANSPOSED = f"0 <= y < 1000 and 0 <= z < 96 and a = floor(({FLAT})/768) and b = ({FLAT}) mod 768"
LINES = "0 <= t < 40 and 0 <= x < 4 and 0 <= y < 7 and a = floor((3t + 61x + 5y)/8)"


def value_at(terms, point):
    def fix(rows):
        return [[sum(map(int.__mul__, row, (1, *point))), *row[1 + len(point) :]] for row in rows]

    fixed = (
        (k, fix(each.equalities), fix(each.inequalities), each.first_variable + each.dimension) for k, each in terms
    )
    return sum(k * count_polyhedron(Polyhedron(*rows, 1, width - 1 - len(point))) for k, *rows, width in fixed)


@pytest.mark.parametrize("method", STRATEGIES)
def test_each_route_agrees_with_listing_in_python(method):
    used = Counter()
    for seed in range(90):
        case, stats = images.image(Random(seed)), bi.Stats()
        if "count" in case.calls:
            assert bi.count(case.input, case.params, method=method, threads=1 + seed % 3, stats=stats) == case.value
            used.update(stats.strategies.keys())
    assert all(used[strategy] > 5 for strategy in STRATEGIES[method])


@pytest.mark.parametrize("method", ["eliminate", "preimages", "listing"])
@pytest.mark.parametrize("weighted", [False, True])
def test_each_route_gives_a_function_of_the_inputs(method, weighted):
    terms = image_polyhedra(isl.Map(f"{{ [t] -> [a] : exists x, y : {LINES} }}"), None, weighted, method)
    for t in (-1, 0, 5, 22, 39, 40):
        image = {(3 * t + 61 * x + 5 * y) // 8 for x in range(4) for y in range(7) if 0 <= t < 40}
        assert value_at(terms, [t]) == len(image)
        if weighted:  # Each point is covered once.
            assert [value_at(terms, [t, a]) for a in range(12, 24)] == [a in image for a in range(12, 24)]


def test_a_reshape_is_one_to_one_at_any_size():
    reshaped = f"[n] -> {{ [a, b] : exists x, y, z : 0 <= x < n and {TRANSPOSED} }}"
    stats = bi.Stats()
    assert bi.count(reshaped, {"n": 10**12}, method="preimages", stats=stats) == 96000 * 10**12
    assert "one to one" in stats.strategies
    assert bi.formula(reshaped, timeout=PATIENCE)(10**12) == 96000 * 10**12


def test_a_sum_over_a_reshape():
    text = f"{{ [a, b] -> a * b : exists x, y, z : 0 <= x < 8 and {TRANSPOSED} }}"
    assert bi.formula(text, timeout=PATIENCE)() == sum(range(1000)) * sum(range(768))


def test_a_sumset_of_many_terms():
    rng = Random(0)
    steps, sums = [rng.randint(1, 999) for _ in range(40)], {0}
    for step in steps:
        sums |= {value + step for value in sums}
    names = ", ".join(f"e{i}" for i in range(40))
    total = " + ".join(f"{step}e{i}" for i, step in enumerate(steps))
    text = f"{{ [a] : exists {names} : 0 <= {names} <= 1 and a = {total} }}"
    assert bi.count(text, timeout=PATIENCE) == len(sums)


@pytest.mark.parametrize("method", ["auto", *STRATEGIES])
def test_unbounded_and_empty_images(method):
    with pytest.raises(bi.UnboundedError):
        bi.count(f"{{ [a, b] : exists x, y, z : x >= 0 and {TRANSPOSED} }}", method=method)
    assert bi.count(f"{{ [a, b] : exists x, y, z : 0 <= x < 3 and a > 375 and {TRANSPOSED} }}", method=method) == 0
    assert bi.count("{ [a] : exists x, y : x, y >= 0 and 0 <= a < 99 and a = 7x - 5y }", method=method) == 99


def test_a_timeout_ends_a_listing():
    text = "{ [a] : exists x, y, z : 0 <= z <= y <= x < 9000 and a = 1009x + 357y + 79z }"
    with pytest.raises(bi.LimitError, match="timeout"), Run(timeout=0.1):
        image_polyhedra(isl.Set(text), [], False, "listing")


def test_hidden_equalities_keep_the_points():
    found = 0
    for seed in range(40):
        for piece in read_pieces(isl.Set(images.tile(Random(seed)).input)):
            assert hidden_are_pinned(piece, 3)
            if (pinned := with_hidden_equalities(piece)) is not None:
                found += 1
                for point in itertools.product((-1, 0), (2, 3)):
                    assert value_at([(1, pinned)], point) == value_at([(1, piece)], point)
    assert found > 15


def test_floors_that_are_constant_on_a_tile_cost_no_cone():
    tile = "45000u <= t + i < 45000u + 45000 and 45000v <= t - i < 45000v + 45000"
    stats = bi.Stats()
    corner = bi.formula(
        f"[u, v] -> {{ [t, i] : {tile} and (t + i) mod 45000 > 44997 and (t - i) mod 45000 = 44999 }}", stats=stats
    )
    assert corner(3, -8) == 1
    assert "cones" not in stats.counts


def test_an_existential_with_two_values_is_not_pinned():
    def slab(width):
        return Polyhedron([], [[0, 1, -3], [width, -1, 3], [0, 1, 0], [9, -1, 0]], 1, 2)

    assert hidden_are_pinned(slab(2), 1)
    assert not hidden_are_pinned(slab(3), 1)
