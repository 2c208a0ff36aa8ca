import random
from concurrent.futures import ThreadPoolExecutor
from math import isqrt

import pytest

from barvinok_isl import InputError, LimitError, Stats
from barvinok_isl._kernel import _hull
from barvinok_isl.plane import circle, conics, hyperbola

CURVES = [
    pytest.param(_hull.circle_columns, conics.walk_circle, lambda n: isqrt(n // 2), id="circle"),
    pytest.param(_hull.hyperbola_columns, conics.walk_hyperbola, isqrt, id="hyperbola"),
]
LARGEST = 2**_hull.SIZE_BITS - 1


def test_small_sizes_match_direct_sums():
    rng = random.Random(3)
    for n in [*range(130), *(rng.getrandbits(bits) for bits in range(8, 33)), 5**12, 720720**2 // 10**3]:
        root = isqrt(n)
        assert circle(n) == sum(2 * isqrt(n - x * x) + 1 for x in range(-root, root + 1))
        assert hyperbola(n) == 2 * sum(n // x for x in range(1, root + 1)) - root**2
    assert circle(-1) == hyperbola(-(10**99)) == 0


def test_published_values():
    assert circle("1e18") == 3141592653589764829
    assert hyperbola(10**18) == 41600963003695964400


@pytest.mark.parametrize(("kernel", "walk", "diagonal"), CURVES)
def test_the_kernel_matches_the_walk_on_stretches_of_every_size(kernel, walk, diagonal):
    rng = random.Random(4)
    on_many_points = (5 * 13 * 17 * 29 * 37 * 41) ** 2, 2**8 * 3**5 * 5**3 * 7**2 * 11 * 13 * 17 * 19
    for n in [*(rng.getrandbits(bits) | 1 << (bits - 1) for bits in range(20, 121, 4)), *on_many_points, LARGEST]:
        last = diagonal(n)
        for first in (rng.randint(1, last), last >> rng.randint(1, n.bit_length() // 6 + 2)):
            # About 300 edges of the hull.
            flat = n ** (1 / 6) if walk is conics.walk_circle else first / n ** (1 / 3)
            end = min(first + 300 + int(600 * flat), last + 1)
            assert kernel(n, first, end) == kernel(n, first, end, vectors=False) == walk(n, first, end), (n, first)


@pytest.mark.parametrize(("kernel", "walk", "diagonal"), CURVES)
@pytest.mark.parametrize("n", [10**24, 10**30, 10**36, LARGEST])
def test_both_ends_of_the_largest_curves(kernel, walk, diagonal, n):
    last = diagonal(n)
    assert kernel(n, 1, 3000) == walk(n, 1, 3000)
    assert kernel(n, last - 10**8, last + 1) == walk(n, last - 10**8, last + 1)


@pytest.mark.parametrize(("kernel", "walk", "diagonal"), CURVES)
def test_the_kernel_refuses_what_it_cannot_hold(kernel, walk, diagonal):
    for arguments in [(LARGEST + 1, 1, 2), (-1, 1, 2), (100, 0, 2), (100, 1, diagonal(100) + 2)]:
        with pytest.raises(ValueError):
            kernel(*arguments)


def test_wider_input_goes_to_the_walk(monkeypatch):
    n, x = 10**45, 10**21
    assert conics.circle_columns(n, x, x + 99) == sum(isqrt(n - i * i) for i in range(x, x + 99))
    expected = circle(10**11), hyperbola(10**11)
    monkeypatch.setattr(conics, "_fits_kernel", lambda _: False)
    stats = Stats()
    assert (circle(10**11, stats=stats), hyperbola(10**11, stats=stats)) == expected
    assert stats.strategies == {"hull walk": 2}


@pytest.mark.parametrize("count", [circle, hyperbola])
def test_threads_executors_and_progress(count, monkeypatch):
    expected = count(10**15)
    monkeypatch.setattr(conics, "_KERNEL_UNIT_BITS", 10)
    reports = []
    assert count(10**15, threads=3, progress=lambda *report: reports.append(report)) == expected
    phase, done, total = reports[-1]
    assert phase == count.__name__ and done == total > 50
    with ThreadPoolExecutor(2) as executor:
        assert count(10**15, executor=executor) == expected


@pytest.mark.parametrize("count", [circle, hyperbola])
def test_timeouts_limits_and_bad_input(count):
    for n in (10**36, 10**59):
        with pytest.raises(LimitError, match="timeout"):
            count(n, timeout=0.05, threads=1)
    with pytest.raises(LimitError, match="curve_digits"):
        count(10**5000)
    with pytest.raises(InputError, match="not exact"):
        count(1e24)
