"""How full are the tiles of a triangular loop nest? One formula answers for every size and every tile."""

import numpy as np

import barvinok_isl as bi

per_tile = bi.formula(
    "[N] -> { [row, column] -> [i, j] : 0 <= j <= i < N and 32row <= i < 32row + 32 and 32column <= j < 32column + 32 }"
)
print(per_tile)

tiles = np.arange(4)
iterations = per_tile(100, tiles[:, None], tiles)
print(f"\nIterations of each tile at N = 100, {iterations.sum()} in all:\n{iterations}")
