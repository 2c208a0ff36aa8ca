"""Write a C header that gives the work and the memory footprint of a banded matrix product at run time."""

import islpy as isl

import barvinok_isl as bi

nest = isl.Set("[N, W] -> { [i, j] : 0 <= i, j < N and i - W <= j <= i + W }")
cache_line = isl.Map("{ [i, j] -> x[line] : 8line <= j < 8line + 8 }")

print(bi.formula(nest).to_c("multiplications"))
print(bi.formula(nest.apply(cache_line)).to_c("cache_lines"))
