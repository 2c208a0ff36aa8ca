"""Draws the misses of a matrix product before and after tiling: `python examples/miss_curves.py FILE.png`."""

import sys
from pathlib import Path

from barvinok_isl import loops, plot
from barvinok_isl.plot.miss_curve import draw_miss_curves

SOURCE = Path(__file__).with_name("matmul.c")
TITLES = {"plain": "matrix product, n = 1000", "tiled": "in tiles of 32"}

curves = {
    title: loops.cache_misses(loops.from_c(SOURCE, function=function), "32K", {"n": 1000}, curve=True).curve
    for function, title in TITLES.items()
}
plot.save(draw_miss_curves(curves, marked=[32 * 2**10, 2**20]), sys.argv[1], "png")
