import math
import re
from fractions import Fraction

import islpy as isl
import pytest
from support.piecewise import AWKWARD_NAMES, SAMPLES, awkward, points, same, value_at, variables

from barvinok_isl import InputError
from barvinok_isl.quasipolynomial.export import Convertible
from barvinok_isl.quasipolynomial.export.latex import to_latex
from barvinok_isl.quasipolynomial.export.text import to_text


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("0", "0"),
        ("N * M", "N*M"),
        ("N + M - 1", "N + M - 1"),
        ("1/2 * N^2 - 1/2 * N", "N*(N - 1)/2"),
        ("-3/2 * N - 1", "-3*N/2 - 1"),
        ("floor((N + 1)/3)^2", "floor((N + 1)/3)^2"),
        ("N : 0 <= M < N", "N  if 0 <= M < N\n0  otherwise"),
        ("N : 0 <= 2M < N", "N  if 0 <= 2*M < N\n0  otherwise"),
        ("N : N + M >= 5", "N  if N + M >= 5\n0  otherwise"),
        ("N : N = 2M", "N  if 2*M = N\n0  otherwise"),
        ("N : (2N + 1) mod 5 = 0", "N  if N mod 5 = 2\n0  otherwise"),
        ("N : N mod 5 <= 2", "N  if N mod 5 <= 2\n0  otherwise"),
        ("infty : N > 0", "infinity  if N >= 1\n0         otherwise"),
    ],
)
def test_text(source, expected):
    assert to_text(isl.PwQPolynomial(f"[N, M] -> {{ {source} }}"), ["N", "M"]) == expected


def read(text, point):
    """The value of the printed text, by Python's rules of precedence."""
    scope = {
        "floor": math.floor,
        "ceil": math.ceil,
        "min": min,
        "max": max,
        "infinity": float("inf"),
        "NaN": float("nan"),
        "F": Fraction,
    }
    scope |= {f"v{i}": Fraction(x) for i, x in enumerate(point)}
    text = re.sub(r"\b\d+", r"F(\g<0>)", text.replace("^", "**").replace(" mod ", " % ").replace(" = ", " == "))
    scope |= {name: lambda x, f=scope[name]: Fraction(f(x)) for name in ("floor", "ceil")}
    while (spelled := re.sub(r"(v\d+), ((?:v\d+, )*v\d+ ([<>]= -?F\(\d+\)))", r"\1 \3 and \2", text)) != text:
        text = spelled
    for line in text.replace("otherwise", "if True").splitlines():
        value, _, condition = line.partition(" if ")
        if eval(condition or "True", scope):
            value = eval(value, scope)
            return int(value) if value % 1 == 0 else value
    raise AssertionError("no line applies")


@pytest.mark.parametrize("name", SAMPLES)
def test_text_means_what_isl_means(name):
    pwqp = isl.PwQPolynomial(SAMPLES[name])
    text, where = to_text(pwqp, variables(pwqp)), points(pwqp, 10**12)
    assert same([read(text, point) for point in where], [value_at(pwqp, point) for point in where])


def test_awkward_names_stay_distinct_and_on_one_line():
    first, _, _ = to_text(awkward(), AWKWARD_NAMES).splitlines()
    names = [re.sub(r"^\d+\*", "", term) for term in first.split(" + ")[: len(AWKWARD_NAMES)]]
    assert len(set(names)) == len(AWKWARD_NAMES)
    assert {"N'", "größe", '"a b"', '"floor"'} <= set(names)


def test_numbers_past_pythons_digit_limit():
    digits = "1" + "0" * 5000
    assert to_text(isl.PwQPolynomial(f"[N] -> {{ {digits} * N }}"), ["N"]) == f"{digits}*N"


def test_wrong_number_of_names():
    with pytest.raises(InputError, match="has 1 variables, not 2"):
        to_text(isl.PwQPolynomial(SAMPLES["triangle"]), ["N", "M"])


def test_latex():
    pwqp = isl.PwQPolynomial("[a, b, c] -> { 3/2 * a^2 * b - c : a mod 2 = 1 }")
    assert to_latex(pwqp, ["N'", "i0", "n_rows"]).splitlines() == [
        r"\begin{cases}",
        r"\frac{3 \, {N'}^{2} \, i_{0}}{2} - \mathit{n\_rows} & \text{if } {N'} \bmod 2 = 1 \\",
        r"0 & \text{otherwise}",
        r"\end{cases}",
    ]


def test_latex_names_stay_text():
    latex = to_latex(isl.PwQPolynomial("[a] -> { a }"), [r"}$\input%&#^~"])
    assert latex == r"\mathit{\}{\$}{\backslash}input\%\&\#{\wedge}{\sim}}"


def test_convertible():
    class Square(Convertible):
        variables = ("N",)

        def to_isl(self):
            return isl.PwQPolynomial("[N] -> { N^2 }")

    square = Square()
    assert (str(square), square.to_latex(), str(square.to_sympy())) == ("N^2", "N^{2}", "N**2")
    assert square._repr_latex_() == r"$\displaystyle N^{2}$"
    assert square.to_python("area").startswith("def area(N):")
    assert "int64_t area(int64_t N)" in square.to_c("area")
