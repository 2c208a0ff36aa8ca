import math
import random
from fractions import Fraction

import pytest

from barvinok_isl import InputError
from barvinok_isl.plane import convex_hull, count_under_curve, walk_hull
from barvinok_isl.plane.hull_walk import _Walk


def random_curve(rng, convex):
    """The greatest (convex) or least (concave) of some falling lines, which makes long edges and exact touches."""
    lines = [
        (Fraction(rng.randint(0, 40), rng.randint(1, 12)), Fraction(rng.randint(0, 900), rng.randint(1, 7)))
        for _ in range(rng.randint(1, 5))
    ] + [(0, 0)] * convex
    pick = max if convex else min

    def f(x):
        return pick(height - fall * x for fall, height in lines)

    def prune(x, _, dx, dy):
        fall = f(x) - f(x + 1)
        return fall * dx <= dy if convex else fall * dx >= dy

    return f, prune


@pytest.mark.parametrize("convex", [False, True])
def test_the_walk_gives_the_hull_and_the_count(convex):
    rng = random.Random(2)
    for _ in range(120):
        f, prune = random_curve(rng, convex)
        first, last = rng.randint(-5, 0), rng.randint(0, 40)
        sharp = rng.random() < 0.5
        curve = first, last, lambda x, y, f=f: y <= f(x), prune if sharp else rng.choice([prune, lambda *_: False])
        tops = [(x, math.floor(f(x)) + convex) for x in range(first, last + 1) if f(x) >= 0]
        assert count_under_curve(*curve, convex=convex, sharp=sharp) == sum(y - convex for _, y in tops)

        far = 10**6 if convex else -1
        hull = sorted(p for p in convex_hull([*tops, (first, far), (tops[-1][0], far)]) if p[1] != far)
        ends = [(e.x + e.steps * e.dx, e.y - e.steps * e.dy) for e in walk_hull(*curve, convex=convex, sharp=sharp)]
        assert [tops[0], *ends] == hull


def test_the_stack_stays_short_on_the_steepest_part_of_a_hyperbola():
    n = 10**9
    walk = _Walk(1, n + 1, math.isqrt(n), lambda x, y: x * y <= n, lambda x, y, dx, dy: y * dx <= x * dy, True, True)
    assert max(len(walk.stack) for _ in walk.edges()) <= 10


def test_an_empty_range():
    assert count_under_curve(3, 2, lambda x, y: y <= 5, lambda *_: False) == 0


def test_curves_that_break_the_rules_are_refused():
    with pytest.raises(InputError, match="must not rise"):
        count_under_curve(1, 9, lambda x, y: y <= x * x, lambda *_: False, convex=True)
    with pytest.raises(InputError, match="must start at or above"):
        walk_hull(0, 9, lambda x, y: y <= -1, lambda *_: False)
