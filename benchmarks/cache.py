"""Time the symbolic count of cache misses beside the native trace, at sizes that grow a thousandfold.

With --polybench, time the command on the 30 LARGE kernels of PolyBench/C 4.2.1 instead. The exit status is 1 when the
two routes differ, or an answer is not exact. docs/cache.md has the results.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

from barvinok_isl import loops

KERNELS = Path(__file__).with_name("cache_kernels.c")
FUNCTIONS = ("product", "tiled_product", "transpose", "stencil", "elimination", "gram")
SIZES = "32K,1M"
# Odd lengths start the rows at every place in a line, which is the hardest case.
LENGTHS = (101, 1_001, 10_001, 100_001)


def timed(nest: loops.LoopNest, n: int, method: str) -> tuple[loops.CacheReport, float]:
    started = time.perf_counter()
    report = loops.cache_misses(nest, SIZES, {"n": n}, method=method, budget=None)
    return report, time.perf_counter() - started


def beside_the_trace(functions: list[str], lengths: list[int], longest_trace: float) -> bool:
    print("| kernel | n | accesses | symbolic, s | trace, s |\n|---|--:|--:|--:|--:|")
    all_agree = True
    for function in functions:
        nest = loops.from_c(KERNELS, function=function)
        for n in lengths:
            report, seconds = timed(nest, n, "symbolic")
            beside = ""
            if report.accesses <= longest_trace:
                traced, trace_seconds = timed(nest, n, "trace")
                agree = traced.references == report.references
                beside = f"{trace_seconds:.2f}{'' if agree else ' DIFFERS'}"
                all_agree = all_agree and agree
            print(f"| {function} | {n:,} | {report.accesses:.1e} | {seconds:.2f} | {beside} |", flush=True)
    return all_agree


def polybench(root: Path) -> bool:
    """Each run is a new process, so the times include starting Python and reading the C."""
    print("| kernel | aligned rows, s | real rows, s |\n|---|--:|--:|")
    all_exact, totals = True, [0.0, 0.0]
    for source in (root / "utilities/benchmark_list").read_text().split():
        command = [sys.executable, "-m", "barvinok_isl", "cache", source, "--size", SIZES, "--json"]
        command += ["-I", "utilities", "-D", "POLYBENCH_USE_SCALAR_LB", "-D", "LARGE_DATASET"]
        seconds = []
        for rows in (["--aligned-rows"], []):
            started = time.perf_counter()
            done = subprocess.run([*command, *rows], cwd=root, stdout=subprocess.PIPE, check=True)
            seconds.append(time.perf_counter() - started)
            all_exact = all_exact and json.loads(done.stdout)["exact"]
        totals = [total + own for total, own in zip(totals, seconds, strict=True)]
        print(f"| {Path(source).stem} | {seconds[0]:.2f} | {seconds[1]:.2f} |", flush=True)
    print(f"| all | {totals[0]:.1f} | {totals[1]:.1f} |")
    return all_exact


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    option = parser.add_argument
    option("--only", nargs="+", choices=FUNCTIONS, default=list(FUNCTIONS), metavar="KERNEL", help="default: all")
    option("--lengths", nargs="+", type=int, default=list(LENGTHS), metavar="N", help="of a row (default: %(default)s)")
    option("--longest-trace", type=float, default=5e9, metavar="ACCESSES", help="default: %(default)g")
    option("--polybench", type=Path, metavar="DIR", help="a checkout of PolyBench/C 4.2.1")
    options = parser.parse_args()
    if options.polybench:
        return int(not polybench(options.polybench))
    return int(not beside_the_trace(options.only, options.lengths, options.longest_trace))


if __name__ == "__main__":
    sys.exit(main())
