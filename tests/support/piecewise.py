"""Piecewise quasi-polynomials that exercise the printers, with isl's own evaluation as the oracle."""

import itertools
import math
import random

import islpy as isl

from barvinok_isl._support.numerals import parse_number, show

SAMPLES = {
    "zero": "[N] -> { 0 }",
    "constant": "{ 7 }",
    "no variables, a fraction": "{ [] -> 7/3 }",
    "triangle": "[N] -> { 1/2 * N + 1/2 * N^2 : N > 0 }",
    "unconditional": "[N, M, unused] -> { N * M - 3 }",
    "fractions": "[N] -> { 1/3 * N^2 - 1/2 * N : N <= 7; 1/2 * N : N > 7 and N mod 2 = 0 }",
    "floors": "[N, M] -> { floor((N - 2M)/7)^2 * M - 3 * floor((-N)/4) + floor((3M + 1)/5) : N != M }",
    "nested": "[N] -> { [x] -> floor((N + 2 * floor(x/3))/3) * floor((x + 3 * floor((N + 2 * floor(x/5))/7))/4) : "
    "(N + 2 * floor(x/3)) mod 5 <= 2 }",
    "strides": "[N, M] -> { N : N mod 3 = 1 and (2N + M) mod 5 = 3; M^3 : N mod 3 = 2 and 2 <= (-M) mod 7 <= 4; "
    "5 : N mod 3 = 0 and (3M) mod 8 = 2 }",
    "existential": "[N] -> { [x] -> x + N : exists a, b : x = 3a + 5b and 0 <= a <= N and 0 <= b <= 7 }",
    "union": "[N, M] -> { N^2 - M : 0 <= M < N or N + M <= -5 or (N = 3 and M > 4); 2 : N = 2M and N < 0 and N > -3 }",
    "special": "[N] -> { [x] -> infty : x < 0 and N > 0; [x] -> -infty : x < 0 and N < 0; [x] -> NaN : x = 0; "
    "[x] -> x * N : x > 0 }",
    "wrapped": "[N] -> { [A[i] -> B[j]] -> (N - i) * j : 0 <= 2j <= i < N }",
    "large literals": f"[N] -> {{ {10**20 + 1}/{10**20} * N - 1/{10**20} * N : N > 0; floor(N/{2**64 + 1}) : N < 0 }}",
    "long": "[N, M] -> { 1/2 * (N - 2M + floor(N/3) + 1)^5 : N > 0; (N - 1000)^5 : N < 0; M : N = 0 }",
    "far piece": f"[N] -> {{ (N - {10**9})^3 : N >= {10**9}; N : N < {10**9} }}",
}


def variables(pwqp):
    return [f"v{i}" for i in range(pwqp.dim(isl.dim_type.param) + pwqp.dim(isl.dim_type.in_))]


def value_at(pwqp, coordinates):
    point, parameters = isl.Point.zero(pwqp.get_domain_space()), pwqp.dim(isl.dim_type.param)
    for i, coordinate in enumerate(coordinates):
        kind, position = (isl.dim_type.param, i) if i < parameters else (isl.dim_type.set, i - parameters)
        point = point.set_coordinate_val(kind, position, isl.Val(show(coordinate)))
    text = pwqp.eval(point).to_str()
    return {"infty": math.inf, "-infty": -math.inf, "NaN": math.nan}.get(text) or parse_number(text)


def same(values, expected):
    """Equal in value and in type, NaN included."""
    return [(type(x), x == x and x) for x in values] == [(type(x), x == x and x) for x in expected]


def points(pwqp, reach, count=150):
    """Points near 0, points of every size up to `reach`, and the corners of that box."""
    arity, generator = len(variables(pwqp)), random.Random(1)
    sizes = [min(reach, 12) if i % 2 else reach >> generator.randrange(reach.bit_length()) for i in range(count)]
    inside = [tuple(generator.randint(-size, size) for _ in range(arity)) for size in sizes]
    return list(dict.fromkeys([*inside, *itertools.product((-reach, 0, reach), repeat=arity)]))


def many_terms():
    """One piece of 3276 terms."""
    return isl.PwQPolynomial("[a, b] -> { (1 + a - b + floor(a/3))^25 }")


def many_pieces(count=300):
    pieces = [
        isl.PwQPolynomial(f"[N] -> {{ {i} * N + floor(N/{i + 2}) : {3 * i} <= N <= {3 * i + 1} }}")
        for i in range(count)
    ]
    total = pieces[0]
    for piece in pieces[1:]:
        total = total.add_disjoint(piece)
    return total


AWKWARD_NAMES = [
    *("N", "N", "N_2", "N'", "N_prime", "int", "int_", "lambda", "None", "__debug__", "", "", "2x", "a b", "a_b"),
    *("count", "total", "t1", "index", "ratio", "Fraction", "inf", "bi_floor", "bi_limit", "BI_OVERFLOW", "_"),
    *("int64_t", "INT64_MAX", "linux", "__LINE__", "größe", "\ufb01", "fi", "*/ x /*", 'a"""\nb', "floor", "x$\\{%"),
]


def awkward():
    """A formula in as many variables as there are awkward names, in which no two of them can be exchanged."""
    names = [f"p{i}" for i in range(len(AWKWARD_NAMES))]
    total = " + ".join(f"{i + 1} * {name}" for i, name in enumerate(names))
    return isl.PwQPolynomial(f"[{', '.join(names)}] -> {{ {total} + 1/2 * floor(p1/3) : p0 >= 0; infty : p0 < 0 }}")
