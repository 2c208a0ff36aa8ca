"""Text that is long or has long numbers, which the reader measures first and hands to isl in parts."""

from __future__ import annotations

from random import Random

from ..._support.conversions import show
from ..case import Family, SolvedCase
from ..plain import SCAN, as_text, box_rows, scan


def long_conjunction(rng: Random) -> SolvedCase:
    """About 200 rows, from where on they are read in runs. An `or` among them must keep its reach."""
    box = [range(-8, 9)] * 2
    number = rng.choice((150, 195, 196, 197, 198, 260))
    rows = box_rows(box) + [[rng.randint(40, 400), rng.randint(-9, 9), rng.randint(-9, 9)] for _ in range(number)]
    rng.shuffle(rows)
    points, text = set(scan(rows, box)), as_text(rows)
    if rng.random() < 0.3:
        points |= {(x, 3) for x in range(21)}
        text = text.replace(" }", " or 0 <= x0 <= 20 and x1 = 3 }")
    return SolvedCase(text, len(points), SCAN, ("count", "card"))


def long_numeral(rng: Random) -> SolvedCase:
    """An interval whose ends have as many digits as a word holds, as Python converts at once, or as it converts."""
    digits = rng.choice((18, 19, 20, 599, 600, 601, 4300, 4301))
    low, step = rng.randrange(10 ** (digits - 1), 10**digits), rng.randint(1, 9)
    end, written = (10**digits, f"10^{digits}") if rng.random() < 0.3 else (2 * low, show(2 * low))
    value = end // step + low // step + 1
    return SolvedCase(f"{{ [i] : -{show(low)} <= {step}i <= {written} }}", value, "a closed form", ("count", "card"))


FAMILIES = [Family("long conjunction", long_conjunction, weight=0.5), Family("long numeral", long_numeral, weight=1)]
