"""Which tile size gives a matrix product the fewest misses in a cache of 32 KiB?"""

from pathlib import Path

from barvinok_isl import loops

SOURCE = Path(__file__).with_name("matmul.c")


def misses(tile):
    nest = loops.from_c(SOURCE, function="tiled", defines=[f"TILE={tile}"])
    return loops.cache_misses(nest, "32K", {"n": 1000}, budget=None).levels[0].misses


by_tile = {tile: misses(tile) for tile in (16, 32, 40, 56, 64)}
for tile, count in by_tile.items():
    print(f"tile {tile}: {count:>11,} misses")
print("best:", min(by_tile, key=by_tile.get))
