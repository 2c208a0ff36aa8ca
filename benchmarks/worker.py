"""Answers timed calls, one JSON line each: `worker.py barvinok`, or `worker.py ours [THREADS]`.

With `barvinok` it runs in the peer's own environment, where islpy is the only package.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import islpy as isl

Solver = Callable[[str, Any, dict[str, Any]], Any]

_SIMPLEX = "{ [a, b, c] : a, b, c >= 0 and 13a + 15b + 17c <= 99999 and 3a + 29b + 5c <= 77777 }"
_TRIANGLE = {"type": "Set", "text": "[q] -> { [a, b] : a, b >= 0 and 3a + 5b <= q }", "points": [[9]]}
_PLANE = {"type": "PwQPolynomial", "text": "{ [a, b] -> a : a, b >= 0 and 3a + 5b <= 150 }"}
_WARM_UP = {
    "count": {"type": "Set", "text": _SIMPLEX},
    "card": _TRIANGLE,
    "formula": _TRIANGLE,
    "summate": {"type": "PwQPolynomial", "text": "[q] -> { [a] -> floor(a/3)^2 : 0 <= a < q }", "points": [[9]]},
    "sum_polygon": {**_PLANE, "vertices": [(0, 0), (50, 0), (0, 30)], "powers": [1, 0]},
    "count_hull": {"vertices": [(0, 0), (50, 0), (0, 30)]},
    "volume": {"inequalities": [(0, 1), (3, -2)]},
    "integrate": {"inequalities": [(0, 1), (3, -2)], "weight": [(1, [2])]},
    "circle": {"n": 10**10},
    "hyperbola": {"n": 10**10},
}


def barvinok(call: str, obj: Any, instance: dict[str, Any]) -> Any:
    return obj.sum() if call in ("summate", "sum_polygon") else obj.card()


def ours(threads: int | None) -> Solver:
    import barvinok_isl as bi
    from barvinok_isl._support.control import Run

    def polytope(instance: dict[str, Any]) -> bi.Polytope:
        if "vertices" in instance:
            return bi.Polytope.from_vertices(instance["vertices"])
        return bi.Polytope(instance["inequalities"])

    def solve(call: str, obj: Any, instance: dict[str, Any]) -> Any:
        with Run(threads=threads):
            if call == "formula":  # Evaluating is timed too, so that no work can be put off until after the clock.
                formula = bi.formula(obj)
                return [formula(*point) for point in instance["points"]]
            if call == "sum_polygon":
                return [bi.plane.sum_polygon(instance["vertices"], {tuple(instance["powers"]): 1})]
            if call == "summate":
                return bi.summate(obj)
            if call == "count_hull":
                return [bi.count(polytope(instance))]
            if call == "volume":
                return [bi.volume(polytope(instance))]
            if call == "integrate":
                weight: Counter[tuple[int, ...]] = Counter()
                for coefficient, exponents in instance["weight"]:
                    weight[tuple(exponents)] += coefficient
                return [bi.integrate(polytope(instance), weight)]
            if call in ("circle", "hyperbola"):
                return [getattr(bi.plane, call)(instance["n"])]
            return bi.card(obj) if call == "card" else [bi.count(obj)]

    return solve


def _at(pwqp: isl.PwQPolynomial, coordinates: list[int]) -> isl.Val:
    places = [(isl.dim_type.param, i) for i in range(pwqp.dim(isl.dim_type.param))]
    places += [(isl.dim_type.set, i) for i in range(pwqp.dim(isl.dim_type.in_))]
    point = isl.Point.zero(pwqp.get_domain_space())
    for place, coordinate in zip(places, coordinates, strict=True):
        point = point.set_coordinate_val(*place, coordinate)
    return pwqp.eval(point)


def measure(solve: Solver, call: str, instances: list[dict[str, Any]]) -> dict[str, Any]:
    """The mean seconds of a call, and every value. Reading the isl text is not timed."""
    seconds = 0.0
    values: list[Any] = []
    for instance in instances:
        obj = getattr(isl, instance["type"])(instance["text"]) if "text" in instance else None
        start = time.perf_counter()
        result = solve(call, obj, instance)
        seconds += time.perf_counter() - start
        values += result if isinstance(result, list) else [_at(result, at) for at in instance.get("points", [[]])]
    return {"seconds": seconds / len(instances), "values": list(map(str, values))}


def main() -> None:
    sys.set_int_max_str_digits(0)
    replies = open(os.dup(1), "w", buffering=1)  # noqa: SIM115
    os.dup2(2, 1)  # Whatever a library prints stays out of the replies.
    solve = barvinok if sys.argv[1] == "barvinok" else ours(int(sys.argv[2]) if sys.argv[2:] else None)
    for line in sys.stdin:
        call, instances = json.loads(line)
        try:
            reply = measure(solve, call, instances or [_WARM_UP[call]])
        except Exception as error:
            reply = {"error": f"{type(error).__name__}: {error}"}
        print(json.dumps(reply), file=replies)


if __name__ == "__main__":
    main()
