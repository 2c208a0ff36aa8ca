import islpy as isl
import pytest
import sympy
from support.piecewise import SAMPLES, many_pieces, points, value_at, variables

from barvinok_isl.quasipolynomial.export.sympy import to_sympy


@pytest.mark.parametrize("name", SAMPLES)
def test_agrees_with_isl(name):
    pwqp = isl.PwQPolynomial(SAMPLES[name])
    expression = to_sympy(pwqp, variables(pwqp))
    for point in points(pwqp, 10**20, 12):
        value = expression.xreplace({sympy.Symbol(f"v{i}"): sympy.Integer(x) for i, x in enumerate(point)})
        assert value == sympy.sympify(value_at(pwqp, point)), point


def test_subs_by_name_and_names_that_sympy_knows():
    expression = to_sympy(isl.PwQPolynomial("[a, b, c] -> { a + 10b + 100c : a mod 2 = 1 }"), ["N", "N", "lambda"])
    assert expression.subs({"N": 3, "N_2": 2, "lambda": 1}) == 123
    assert expression.subs({"N": 4}) == 0


def test_many_pieces():
    assert len(to_sympy(many_pieces(100), ["N"]).args) == 101
