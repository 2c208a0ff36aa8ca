import itertools
import math
from fractions import Fraction
from random import Random

import pytest
from support.command import PATIENCE

import barvinok_isl as bi
from barvinok_isl._kernel._count import BoxedSystem, PartialSums, Polyhedron, TreeSearch
from barvinok_isl.counting.fixed.weights import sum_by_tables
from barvinok_isl.crosscheck.families.short_ranges import count_by_dictionary, random_system


def polytope(sizes, sums):
    units = [[int(i == j) for j in range(len(sizes))] for i in range(len(sizes))]
    bounded = [*((unit, 0, size) for unit, size in zip(units, sizes, strict=True)), *sums]
    sides = [([-low, *row], [high, *(-a for a in row)]) for row, low, high in bounded if low != high]
    equalities = [[-low, *row] for row, low, high in bounded if low == high]
    return Polyhedron(equalities, [side for pair in sides for side in pair], 1, len(sizes))


def text(sizes, sums, head=""):
    rows = [f"0 <= x{j} <= {size}" for j, size in enumerate(sizes)]
    rows += [f"{low} <= {' + '.join(f'{a}*x{j}' for j, a in enumerate(row))} <= {high}" for row, low, high in sums]
    return f"{head}{{ [{', '.join(f'x{j}' for j in range(len(sizes)))}] : {' and '.join(rows)} }}"


def digit_strings(digits, total):
    terms = range(total // 10 + 1)
    return sum((-1) ** k * math.comb(digits, k) * math.comb(total - 10 * k + digits - 1, digits - 1) for k in terms)


def test_the_dictionary_agrees_with_listing_every_point():
    sizes, sums = [2, 3, 1, 4], [([1, -2, 0, 3], -1, 5), ([0, 1, 1, 0], 2, 2), ([0, 0, 0, 0], 0, 1)]
    points = itertools.product(*(range(size + 1) for size in sizes))
    inside = (all(low <= sum(map(int.__mul__, row, x)) <= high for row, low, high in sums) for x in points)
    assert count_by_dictionary(sizes, sums) == sum(inside) > 0


def test_both_tables_agree_with_the_dictionary():
    dense = 0
    for seed in range(60):
        sizes, sums = random_system(Random(seed))
        if (system := BoxedSystem.of(polytope(sizes, sums), math.inf)) is None:
            assert max(abs(a) for row, _, _ in sums for a in row) > 2**50
            continue
        expected, threads = count_by_dictionary(sizes, sums), 1 + seed % 3
        assert TreeSearch(system, 2**30).count(threads, math.inf) == expected, seed
        if (plan := PartialSums(system)).bytes < 2**24:
            assert plan.count(threads, math.inf) == expected, seed
            dense += 1
    assert dense > 40


@pytest.mark.parametrize("most_bytes", [0, 3000, 20_000])
def test_a_search_is_exact_when_its_memory_is_spent(most_bytes):
    system = BoxedSystem.of(polytope([9] * 6, [([1] * 6, 27, 27)]), math.inf)
    assert TreeSearch(system, most_bytes).count(2, math.inf) == digit_strings(6, 27)


def test_a_search_goes_on_where_it_was_stopped():
    search = TreeSearch(BoxedSystem.of(polytope([9] * 40, [([1] * 40, 180, 180)]), math.inf), 2**30)
    answers = [search.count(1, 0) for _ in range(200)]
    assert answers[0] is None
    assert answers[-1] == digit_strings(40, 180)


def test_threads_share_large_tables():
    rng = Random(1)
    sizes, rows = [3] * 14, [[rng.randint(1, 40) for _ in range(14)] for _ in range(2)]
    system = BoxedSystem.of(polytope(sizes, [(row, 0, 3 * sum(row) // 2) for row in rows]), math.inf)
    assert PartialSums(system).count(4, math.inf) == TreeSearch(system, 2**30).count(4, math.inf)


@pytest.mark.parametrize("digits", [20, 100])
def test_digits_with_a_given_sum(digits):
    points, stats = text([9] * digits, [([1] * digits, 4 * digits, 4 * digits)]), bi.Stats()
    assert bi.count(points, stats=stats) == bi.formula(points)() == digit_strings(digits, 4 * digits)
    assert set(stats.strategies) == {"partial sums"}


def test_the_table_respects_the_limit_on_memory(monkeypatch):
    monkeypatch.setenv("BARVINOK_ISL_MAX_TABLE_BYTES", "100")
    stats = bi.Stats()
    assert bi.count(text([9] * 5, [([1] * 5, 22, 22)]), method="partial-sums", stats=stats) == digit_strings(5, 22)
    assert "partial sums" not in stats.strategies


def test_two_equations_are_as_cheap_after_isl_has_mixed_them():
    rng, stats = Random(2), bi.Stats()
    sums = [([rng.randint(2, top) for _ in range(12)], 6 * top, 6 * top) for top in (30, 20)]
    found = bi.count(text([2] * 12, sums), method="partial-sums", stats=stats)
    assert found == count_by_dictionary([2] * 12, sums) > 0
    assert stats.counts["table_bytes"] <= 2 * 8 * 181 * 121


def test_a_star_splits_into_its_rays():
    names = ", ".join(f"x{i}" for i in range(30))
    assert bi.count(f"{{ [y, {names}] : 0 <= y <= {names} <= 10 }}") == sum(k**30 for k in range(12))


@pytest.mark.parametrize("method", ["partial-sums", "tree-search"])
def test_what_has_no_box_is_left_to_the_other_routes(method):
    assert bi.count("{ [i, j] : 0 <= j <= i < 2^80 }", method=method) == math.comb(2**80 + 1, 2)
    with pytest.raises(bi.UnboundedError):
        bi.count("{ [i, j] : 0 <= j <= i }", method=method)


def test_a_parameter_is_tabulated_and_its_ends_are_open():
    stats = bi.Stats()
    at_most = bi.formula(text([9] * 16, [([1] * 16, 0, "S")], "[S] -> "), stats=stats)
    assert "tables at every value" in stats.strategies
    for total in (-(10**9), -1, 0, 1, 70, 143, 144, 145, 10**9):
        assert at_most(total) == sum(digit_strings(16, s) for s in range(min(total, 144) + 1))


def test_a_weight_with_negative_values_and_a_floor():
    sizes, row = [2] * 16, [1] * 16
    given = polytope(sizes, [(row, 0, 9)])
    moved = Polyhedron([], [[c + 3 * a, a, *rest] for c, a, *rest in given.inequalities], 1, 16)  # x0 from -3 on
    terms, floors = [([1, 1, 2], 5), ([17], -2), ([], 7)], [([1, 1, 3], 2)]
    expected = sum(
        count_by_dictionary(sizes[2:], [(row[2:], 0, 9 - (x + 3) - y)])
        * (5 * x * x * y - 2 * ((1 + x + 3 * y) // 2) + 7)
        for x, y in itertools.product(range(-3, 0), range(3))
    )
    assert sum_by_tables(moved, terms, floors) == expected


def test_summate_takes_tables_for_many_digits():
    stats = bi.Stats()
    weighted = text([9] * 20, [([1] * 20, 90, 90)]).replace("] :", "] -> x0^2/7 :")
    expected = Fraction(sum(x * x * digit_strings(19, 90 - x) for x in range(10)), 7)
    assert bi.formula(weighted, stats=stats)() == expected
    assert "summation by tables" in stats.strategies


@pytest.mark.parametrize("method", ["partial-sums", "tree-search"])
def test_progress_and_timeouts_reach_the_tables(method):
    def give_up(phase, done, total):
        raise InterruptedError

    rng = Random(3)
    points = text([1] * 150, [([rng.randint(1, 60) for _ in range(150)], 0, 2200) for _ in range(2)])
    with pytest.raises(InterruptedError):
        bi.count(points, method=method, threads=2, progress=give_up, timeout=PATIENCE)
    with pytest.raises(bi.LimitError, match="timeout"):
        bi.count(points, method=method, threads=2, timeout=0.1)
