"""Programs with pointers, calls and early exits against runs that record each access."""

from collections import Counter
from dataclasses import replace

import pytest
from support.traced_c import ARRAYS, METRICS, PLAIN, SIGNATURE, PointerPrograms, run_traced

from barvinok_isl import InputError, ParseError, loops
from barvinok_isl.loops.metrics import footprints, sizes
from barvinok_isl.loops.metrics.analysis import Analysis
from barvinok_isl.loops.metrics.quantity import Unknown

POINTS = [(5, 3), (2, 4)]
EACH = "for (int i = 0; i < n; i++)"
BOTH = f"{EACH} for (int j = 0; j < m; j++)"
EXACT = {
    "flat rows": f"{BOTH} W(y[i]) = F(R(y[i]) + R(x[i * m + j]));",
    "flat stencil": f"{BOTH} W(y[i * m + j]) = F(R(x[i * m + j - 1]) + R(x[(i + 1) * m + j + 1]));",
    "three strides": f"{BOTH} for (int c = 0; c < 3; c++) W(x[(i * m + j) * 3 + c]) = R(y[(c * n + i) * m + j]);",
    "from one": "x -= 1 + m; for (int i = 1; i <= n; i++) for (int j = 1; j <= m; j++) W(x[j + i * m]) = 0;",
    "product and quotient": "for (int i = 0; i < n * m; i++) W(x[i]) = 0; for (int i = 0; i < n / m; i++) W(y[i]) = 0;",
    "step by a parameter": "for (int i = 0; i < n; i += m) W(x[i]) = 0;",
    "start by a product": f"{EACH} for (int j = i * m; j < (i + 1) * m; j++) W(x[j]) = 0;",
    "running index": f"int k = 0; {BOTH} W(x[k++]) = 0; W(y[k]) = 0;",
    "walking pointers": f"{EACH} {{ float *end = x + m; while (x < end) W(*x++) = R(*y); y += 2; }}",
    "do while": "do { W(*x++) = 0; } while (--n > 0); W(x[3]) = 0;",
    "size counted down": "for (; n >= 2; n -= 2, x += 2) W(x[1]) = 0; while (n--) W(*y++) = 0;",
    "affine break": "int i; for (i = 0; i < n; i++) { if (i == m) break; W(x[i]) = 0; } W(y[i]) = R(y[m]);",
    "return from two loops": f"{BOTH} {{ if (i + j == 4) return; W(x[i]) = 0; }} W(y[0]) = 0;",
    "chosen pointer": f"float *p = n > m ? x : y; {EACH} W(p[i]) = R(x[0]);",
    "structure by value": f"struct box b; b.rows = m; b.data = z; {BOTH} W(row_of(b, i)[j]) = 0;",
    "result through a pointer": f"int k = 0; {EACH} W(x[advance(&k, 2)]) = 0;",
    "copied rows": f"{EACH} COPY(x + i * m, y + 1, m);",
    "cast to rows": f"float (*rows)[m] = (float (*)[m]) x; {BOTH} W(rows[i][j]) = R(x[j]);",
    "bytes": f"{EACH} W(*(float *) ((char *) x + 8 * i)) = 0;",
    "both arms": f"{EACH} if (R(x[i]) > 0.5f) W(y[i]) = 1; else if (pick[i]) W(y[i]) = 2; else W(y[i]) = 3;",
    "switch": f"{EACH} switch (i % 4) {{ case 0: W(x[i]) = 0; case 1: W(y[i]) = 0; break; default: W(z[i]) = 0; }}",
    "checked arguments": f"if (m < 0 || !x) abort(); {EACH} W(x[i]) = 0;",
    "accesses in a header": "float s; int i; for (i = 0, s = R(y[0]); i < n; s = F(s + R(x[i])), i++) ;",
}
EXACT_WITH_VALUES = {
    "doubling": "for (int s = 1; s < 4 * n; s *= 2) for (int i = 0; i < 4 * n; i += 2 * s) W(x[i]) = R(x[i + s]);",
    "halving": "while (n > 0) { W(x[n]) = 0; n >>= 1; }",
    "squares": "for (int i = 0; i * i < 9 * n; i++) W(x[i * i]) = 0;",
    "overlapping windows": f"{EACH} for (int j = 0; j < 2 * m + n; j++) W(y[i]) = R(x[i * m + j * n]);",
    "quotient of an iterator": "for (int i = 0; i < n * m; i++) W(x[i / m]) = R(y[i % m]);",
}


def compare(nest, params, run):
    """Assert that each exact number is that of the run, and that each bound holds. Says how many there were."""
    analysis, tally = Analysis(nest, params, 64, None, None), Counter()
    view = analysis.meter.fixed
    for key, true in run.items():
        try:
            if key == "flops":
                total = sizes.flops(nest.statements)
            elif (uses := analysis.uses.get(key[0])) is None:
                assert true == 0, key
                continue
            elif key[1] == "elements":
                total = footprints.elements(uses, nest.arrays[key[0]], view)
            elif key[1] == "cache_lines":
                total = footprints.cache_lines(uses, nest.arrays[key[0]], 4, 64, view)
            else:
                total = sizes.references(uses, key[1] == "writes")
            number = view.number(total)
        except Unknown:
            tally["unknown"] += 1
            continue
        assert number == true if total.exact else number >= true, (key, number, true, params)
        tally["exact" if total.exact else "bound"] += 1
    return tally


def compare_all(folder, functions, general=True):
    """A tally for each function: of the nests read with values, and of the general one where it holds."""
    calls = [(name, n, m) for name in functions for n, m in POINTS]
    runs = dict(zip(calls, run_traced(folder, PLAIN + "".join(functions.values()), calls), strict=True))
    tallies = {name: Counter() for name in functions}
    for name, text in functions.items():
        try:
            nest = loops.from_c_source(PLAIN + text, function=name)
        except ParseError:
            nest = None
        for n, m in POINTS:
            params, run = {"n": n, "m": m}, runs[name, n, m]
            try:
                specific = nest.at(params) if nest else loops.from_c_source(PLAIN + text, function=name, params=params)
            except ParseError:
                tallies[name]["refused"] += 1
                continue
            tallies[name] += compare(specific, params, run)
            if general and nest:
                try:
                    found = compare(replace(nest, reread=None), params, run)
                except InputError:  # The values lie outside its context.
                    continue
                tallies[name] += Counter({f"general {kind}": number for kind, number in found.items()})
    return tallies


def as_functions(bodies):
    return {f"f{number}": f"void f{number}({SIGNATURE}) {{ {body} }}\n" for number, body in enumerate(bodies.values())}


def test_idioms_are_exact_with_and_without_values(tmp_path):
    tallies = dict(zip(EXACT, compare_all(tmp_path, as_functions(EXACT)).values(), strict=True))
    assert {name: tally for name, tally in tallies.items() if set(tally) != {"exact", "general exact"}} == {}


def test_idioms_that_are_exact_with_values(tmp_path):
    tallies = compare_all(tmp_path, as_functions(EXACT_WITH_VALUES), general=False)
    assert [set(tally) for tally in tallies.values()] == [{"exact"}] * len(tallies)


@pytest.mark.parametrize("on_data", [False, True])
def test_random_programs(tmp_path, on_data):
    functions = {f"f{seed}": PointerPrograms(seed, on_data).function(f"f{seed}") for seed in range(3)}
    total = sum(compare_all(tmp_path, functions).values(), Counter())
    assert total["exact"] + total["bound"] > 3 * len(ARRAYS) * len(METRICS)
    assert total["exact"] > 20 and total["general exact"] and (total["bound"] or not on_data)
