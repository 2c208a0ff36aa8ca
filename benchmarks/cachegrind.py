"""Compare the cache model with valgrind's cachegrind, which runs compiled code through set-associative caches.

It needs cc and valgrind. docs/cache.md has the results.
"""

from __future__ import annotations

import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from barvinok_isl import loops

KERNELS = Path(__file__).with_name("cache_kernels.c")
CASES = (
    ("product", 401),
    ("tiled_product", 401),
    ("transpose", 1001),
    ("stencil", 1001),
    ("elimination", 601),
    ("gram", 601),
    ("product", 256),
    ("tiled_product", 256),
)
CACHES = ("--D1=32768,8,64", "--LL=1048576,16,64")

# The matrices are not written first, so the kernel starts with nothing of them in the cache.
DRIVER = """
#include <stdlib.h>
void KERNEL(int n, void *A, void *B, void *C);
static void *matrix(int n) { return aligned_alloc(64, (sizeof(double) * n * n + 63) / 64 * 64); }
int main(int count, char **arguments) {
  int n = atoi(arguments[1]);
  KERNEL(n, matrix(n), matrix(n), matrix(n));
}
"""


def by_cachegrind(function: str, n: int, folder: Path) -> tuple[int, int]:
    """The data misses of one function in the first and in the last level."""
    driver, program, profile = folder / "driver.c", folder / "kernel", folder / "profile"
    driver.write_text(DRIVER)
    subprocess.run(["cc", "-O1", f"-DKERNEL={function}", driver, KERNELS, "-o", program], check=True)
    tool = ["valgrind", "--tool=cachegrind", "--cache-sim=yes", *CACHES, f"--cachegrind-out-file={profile}"]
    subprocess.run([*tool, program, str(n)], check=True, capture_output=True)
    events: list[str] = []
    counts: Counter[str] = Counter()
    inside = False
    for line in profile.read_text().splitlines():
        if line.startswith("events:"):
            events = line.split()[1:]
        elif line.startswith("fn="):
            inside = line == f"fn={function}"
        elif inside and line[:1].isdecimal():
            counts.update(dict(zip(events, map(int, line.split()[1:]), strict=False)))
    return counts["D1mr"] + counts["D1mw"], counts["DLmr"] + counts["DLmw"]


def main() -> None:
    print("| kernel | n | 32 KiB: model | cachegrind | ratio | 1 MiB: model | cachegrind | ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for function, n in CASES:
            report = loops.cache_misses(loops.from_c(KERNELS, function=function), "32K,1M", {"n": n}, budget=None)
            cells = [function, str(n)]
            for level, measured in zip(report.levels, by_cachegrind(function, n, Path(folder)), strict=True):
                assert level.misses
                cells += [f"{level.misses:,}", f"{measured:,}", f"{measured / level.misses:.2f}"]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
