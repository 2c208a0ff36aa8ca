import math
import re
import subprocess

import islpy as isl
import pytest
from support.piecewise import AWKWARD_NAMES, SAMPLES, awkward, many_pieces, points, value_at, variables

from barvinok_isl import InputError, LimitError
from barvinok_isl.quasipolynomial.export.c import to_c

MOST = 2**63 - 1
NOT_INTEGER, OVERFLOW = -MOST, -MOST + 1
STRICT = [
    "-std=c99",
    "-pedantic",
    "-Wall",
    "-Wextra",
    "-Wconversion",
    "-Werror",
    "-fsanitize=undefined",
    "-fno-sanitize-recover=all",
]


def run(folder, functions, flags=()):
    """Compile the (source, name, points) in one translation unit, and return the results of each."""
    lines = [source for source, _, _ in functions] + [
        "#include <stdio.h>",
        "int main(void) {",
        "long long x[64] = {0};",
    ]
    for _, name, where in functions:
        arity = len(where[0])
        lines += [
            f"for (int i = 0; i < {len(where)}; i++) {{",
            f'for (int j = 0; j < {arity}; j++) if (scanf("%lld", x + j) != 1) return 1;',
            f'printf("%lld ", (long long){name}({", ".join(f"x[{j}]" for j in range(arity))}));',
            '} puts("");',
        ]
    (folder / "main.c").write_text("\n".join([*lines, "}", ""]))
    subprocess.run(["gcc", *STRICT, *flags, "main.c", "-o", "main"], cwd=folder, check=True)
    numbers = " ".join(str(x) for _, _, where in functions for point in where for x in point)
    output = subprocess.run([folder / "main"], input=numbers, stdout=subprocess.PIPE, text=True, check=True).stdout
    return [list(map(int, line.split())) for line in output.splitlines()]


def coded(value):
    return value if isinstance(value, int) else {math.inf: MOST, -math.inf: -MOST - 1}.get(value, NOT_INTEGER)


def stated_ranges(source):
    return [int(limit) for limit in re.findall(r"\[-(\d+), \1\]", source)]


@pytest.mark.parametrize("has_int128", [True, False])
def test_exact_in_the_stated_range_and_never_wrong_beyond(tmp_path, has_int128):
    cases = []
    for number, text in enumerate(SAMPLES.values()):
        pwqp = isl.PwQPolynomial(text)
        source = to_c(pwqp, variables(pwqp), f"f{number}")
        if has_int128 or "#error" not in source:
            stated = stated_ranges(source)[0 if has_int128 else -1] if variables(pwqp) else 1
            guards = [int(limit) for pair in re.findall(r"BI_LIMIT\((\d+), (\d+)\)", source) for limit in pair]
            where = [point for reach in (stated, *guards, MOST) if reach for point in points(pwqp, reach, 60)]
            where.append((-MOST - 1,) * len(variables(pwqp)))
            cases.append((pwqp, stated, (source, f"f{number}", where)))
    assert len(cases) >= len(SAMPLES) - 3
    results = run(tmp_path, [function for _, _, function in cases], [] if has_int128 else ["-U__SIZEOF_INT128__"])
    for (pwqp, stated, (_, _, where)), values in zip(cases, results, strict=True):
        for point, value in zip(where, values, strict=True):
            if value != OVERFLOW or all(abs(x) <= stated for x in point):
                assert value == coded(value_at(pwqp, point)), (pwqp, point)


def test_the_range_uses_the_whole_result_type(tmp_path):
    source = to_c(isl.PwQPolynomial("[N] -> { 1/720 * N * (N+1) * (N+2) * (N+3) * (N+4) * (N+5) }"), ["N"])
    limit = stated_ranges(source)[0]
    assert 0.95 * MOST < math.comb(limit + 5, 6) < MOST
    product = to_c(isl.PwQPolynomial("[N, M] -> { N * M }"), ["N", "M"], "product")
    functions = [(source, "count", [(limit,), (2 * limit,)]), (product, "product", [(10**18, -9), (10**18, 10)])]
    assert run(tmp_path, functions) == [[math.comb(limit + 5, 6), OVERFLOW], [-9 * 10**18, OVERFLOW]]


def test_long_formulas(tmp_path):
    pieces, where = many_pieces(200), [(n,) for n in range(-3, 610, 7)]
    power = isl.PwQPolynomial("[a, b, c] -> { (1 + a - b + c + floor(a/3))^12 }")
    functions = [(to_c(pieces, ["N"]), "count", where), (to_c(power, "abc", "power"), "power", [(-20, 5, 1)])]
    assert run(tmp_path, functions) == [[value_at(pieces, point) for point in where], [30**12]]


def test_awkward_names(tmp_path):
    point = tuple(range(6, 6 + len(AWKWARD_NAMES)))
    results = run(tmp_path, [(to_c(awkward(), AWKWARD_NAMES), "count", [point])], ["-std=gnu17"])
    assert results == [[value_at(awkward(), point)]]


@pytest.mark.parametrize("name", ["", "int", "main", "bi_floor", "f(x)", "größe", None])
def test_bad_function_name(name):
    with pytest.raises(InputError, match="name of a C function"):
        to_c(isl.PwQPolynomial("{ 1 }"), [], name)


@pytest.mark.parametrize("text", [f"{2**127} * N", f"{2**126} * N + {2**126}"])
def test_too_wide_for_c(text):
    with pytest.raises(LimitError, match="128 bits"):
        to_c(isl.PwQPolynomial(f"[N] -> {{ {text} }}"), ["N"])


def test_no_range_is_claimed_where_none_is_proven(tmp_path):
    source = to_c(isl.PwQPolynomial(f"[N] -> {{ {2**70} * N - {2**70 - 5} }}"), ["N"])
    assert not stated_ranges(source)
    assert run(tmp_path, [(source, "count", [(0,), (1,)])]) == [[OVERFLOW, 5]]
