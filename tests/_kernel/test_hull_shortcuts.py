"""Both sides of each shortcut of the `_hull` extension, against the columns' heights one by one."""

from math import isqrt

from barvinok_isl._kernel import _hull


def test_both_sides_of_every_shortcut_are_reached():
    before = {name: counts for name, *counts, _ in _hull.shortcuts()}
    was_counting = _hull.count_shortcuts(True)
    for bits in (4, 24, 44, 90, 102, 106, 119):
        n = 2**bits + 3 ** (bits // 2)
        for first in (1, 2 ** (bits // 4), max(1, isqrt(n // 2) - 3000)):
            columns = range(first, min(first + 3000, isqrt(n // 2)))
            for vectors in (True, False):
                limits = (n, columns.start, columns.stop, vectors)
                assert _hull.circle_columns(*limits) == sum(isqrt(n - x * x) for x in columns)
                assert _hull.hyperbola_columns(*limits) == sum(n // x for x in columns)
    _hull.count_shortcuts(was_counting)
    assert len(before) == 4
    for name, taken, passed_by, _ in _hull.shortcuts():
        assert passed_by > before[name][1], name
        assert taken > before[name][0] or (name == "conics: levels in doubles" and not _hull.HAS_VECTORS), name
