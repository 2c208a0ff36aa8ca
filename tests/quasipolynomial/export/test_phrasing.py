import random

import islpy as isl
import pytest
import sympy
from support.piecewise import many_pieces, many_terms, value_at
from support.random_sets import grid, random_affine, random_set

import barvinok_isl as bi
from barvinok_isl._support.shortcuts import DECLARED
from barvinok_isl.quasipolynomial.export.latex import to_latex
from barvinok_isl.quasipolynomial.export.sympy import to_sympy
from barvinok_isl.quasipolynomial.export.text import to_text
from barvinok_isl.text.expression import parse_expression


def function(source):
    return isl.PwQPolynomial(f"[n, m, k] -> {{ {source} }}")


def lines(text):
    return [" ".join(line.split()) for line in str(text).splitlines() if not line.endswith("otherwise")]


@pytest.mark.parametrize(
    ("source", "wanted"),
    [
        ("6000*n - 3000*n^2 + 500*n^3 - 4000", "500*(n - 2)^3"),
        ("2*n + n^2 - n*m - n^3 - 1/2*n^2*m + 1/2*n^3*m", "n*(n + 1)*(n - 2)*(m - 2)/2"),
        ("floor((n + 31)/32)*floor((m + 31)/32)", "ceil(n/32)*ceil(m/32)"),
        ("n : n = 1; 1/3*n + 1/2*n^2 + 1/6*n^3 : n >= 2", "n*(n + 1)*(n + 2)/6 if n >= 1"),
        ("n : n >= 1 and m >= n; m : 1 <= m < n", "min(n, m) if n, m >= 1"),
        ("n^2 - 1", "n^2 - 1"),
        ("1 + m + 3*n*m + n^3", "n^3 + 3*n*m + m + 1"),
        ("10 - n", "10 - n"),
        ("1/6*n + 1/2*n^2 + 1/3*n^3", "n*(n + 1)*(2*n + 1)/6"),
        ("1/2*(n - m - 1)*(n - m - 2) : m >= n", "(m - n + 1)*(m - n + 2)/2 if m >= n"),
        ("1 + floor((n - 1)/8)", "ceil(n/8)"),
        ("n - floor(n/3)", "ceil(2*n/3)"),
        ("floor((-n)/4)", "-ceil(n/4)"),
        ("n - 3*floor(n/3)", "n mod 3"),
        ("1 : n = 1; 4 : n = 2; n^2 : n > 2", "n^2 if n >= 1"),
        ("3*n - 2 : 1 <= n <= 2; n^2 : n > 2", "n^2 if n >= 1"),
        ("n^2 : n = m; n*m : n > m", "n*m if m <= n"),
        ("n : n >= m and n >= 1; m : m > n and m >= 1", "max(n, m) if n >= 1 or m >= 1"),
        ("n^2 : 0 < n <= m; m^2 : 0 < m < n", "min(n, m)^2 if n, m >= 1"),
    ],
)
def test_the_natural_form(source, wanted):
    assert lines(to_text(function(source), "nmk")) == [wanted]


@pytest.mark.parametrize(
    ("points", "wanted"),
    [
        ("[n, m, k] -> { [i] : 0 <= i < n, m, k }", "min(n, m, k) if n, m, k >= 1"),
        ("[n] -> { [t] -> [i] : 0 <= i < n and 32t <= i < 32t + 32 }", "min(n - 32*t, 32) if 0 <= 32*t < n"),
        ("[n, m] -> { [i, j] : 0 <= i < n, 6 and 0 <= j < m, 10 }", "min(n, 6)*min(m, 10) if n, m >= 1"),
    ],
)
def test_counts(points, wanted):
    assert lines(bi.formula(points)) == [wanted]


def test_pieces_that_differ_at_one_point_stay_apart():
    assert len(lines(to_text(function("4*n - 3 : 1 <= n <= 3; n^2 : n > 3"), "nmk"))) == 2


def test_pieces_join_after_formulas_are_added():
    total = sum(
        bi.formula(f"[n] -> {{ [i, j] : 0 <= j < n and 0 <= i {sign} j and i < n }}") for sign in ("<=", "< n and i >")
    )
    assert lines(total) == ["n^2 if n >= 1"]


def test_latex_and_sympy_take_the_same_form():
    pieces = function("1/2*n*(n + 1)*floor((k + 3)/4) : n <= m; 1/2*m*(m + 1)*floor((k + 3)/4) : m < n")
    least, ceiling = r"\min\left(n, m\right)", r"\left\lceil \frac{k}{4} \right\rceil"
    assert to_latex(pieces, "nmk") == rf"\frac{{{least} \, {ceiling} \, \left({least} + 1\right)}}{{2}}"
    n, m, k = sympy.symbols("n m k")
    assert to_sympy(pieces, "nmk") == sympy.Min(n, m) * sympy.ceiling(k / 4) * (sympy.Min(n, m) + 1) / 2


def assert_reads_back(pieces, names, where):
    text = to_text(pieces, names)
    back = parse_expression(text, pieces.get_domain_space())
    assert [value_at(back, point) for point in where] == [value_at(pieces, point) for point in where], text
    return text


def test_random_counts_read_back():
    rng, texts = random.Random(15), []
    for _ in range(40):
        pieces = bi.card(random_set(rng, rng.randint(1, 2), ["n", "m"]))
        if pieces.n_piece() <= 12:
            texts.append(assert_reads_back(pieces, "nm", grid(2, (-4, -1, 0, 1, 2, 3, 5, 11))))
    assert any("ceil(" in text for text in texts)


def test_random_boxes_and_their_sums_read_back():
    rng, texts = random.Random(16), []

    def box():
        tops = [", ".join(rng.sample(["n", "m", "n + 2", "5", "n + m", random_affine(rng, "nm")], 2)) for _ in "ij"]
        low = rng.choice(["0", "0", "i", "1"])
        return bi.formula(f"[n, m] -> {{ [i, j] : 0 <= {rng.choice('113')}i < {tops[0]} and {low} <= j < {tops[1]} }}")

    for _ in range(30):
        total = box() if rng.random() < 0.7 else box() - 2 * box()
        texts.append(assert_reads_back(total.to_isl(), "nm", grid(2, range(-2, 9))))
    assert all(any(word in text for text in texts) for word in ("min(", "max(", ")*(", ", m >="))


def test_long_formulas_skip_each_search():
    shortcuts = [each for name, each in DECLARED.items() if name.startswith("printing")]
    before = [(each.taken, each.passed_by) for each in shortcuts]
    floors = " + ".join(f"floor(n/{d})" for d in range(2, 9))
    for pieces in (many_pieces(45), function(f"{floors} : n > 0; 3 : n <= 0"), function("n^13 : n > m; m : n < m")):
        names = pieces.domain().get_var_names(isl.dim_type.param)
        assert_reads_back(pieces, names, grid(len(names), (-1, 0, 7, 100)))
    assert to_text(many_terms(), "ab").startswith("a^25 - 25*a^24*b")
    assert to_text(function("n : n < m; floor(m/2) : n > m"), "nmk")
    assert len(shortcuts) == 5
    assert all(
        each.taken > taken and each.passed_by > passed for each, (taken, passed) in zip(shortcuts, before, strict=True)
    )
