import pickle
import random
from fractions import Fraction

import pytest

from barvinok_isl import GenFunc, InputError, LimitError, UnboundedError
from barvinok_isl.geometry import get_non_orth_vector, substitute_with_one_vector

LOW = GenFunc([1], [[0]], [[[1]]])
HIGH = GenFunc([1], [[5]], [[[-1]]])


def test_acts_as_a_list_of_triples():
    both = LOW.add(HIGH)
    assert both == LOW + HIGH == sum([LOW, GenFunc(), HIGH]) == pickle.loads(pickle.dumps(both))
    assert (both.signs, both.num_exps, both.den_exps) == ([1, 1], [(0,), (5,)], [[(1,)], [(-1,)]])
    assert (len(LOW), len(both), both[-1], both[1:]) == (1, 2, (1, (5,), [(-1,)]), HIGH)
    assert list(both) == [both[0], both[1]]


def test_printing():
    function = GenFunc([-1, 1], [(0, 0), (1, -2)], [[(1, 0), (1, 1)], []], names="ij")
    assert str(function) == "-1/((1 - i)*(1 - i*j)) + i*j^-2"
    assert repr(function) == "GenFunc([-1, 1], [(0, 0), (1, -2)], [[(1, 0), (1, 1)], []], names=('i', 'j'))"
    assert str(GenFunc()) == "0"
    assert str(GenFunc([1], [[10**5000]], [[]])) == "x^1" + "0" * 5000


@pytest.mark.parametrize("x", [2, -3, Fraction(2, 7), 1, -1])
def test_values_also_where_single_terms_have_poles(x):
    assert (LOW + HIGH)(x) == (LOW + HIGH)([x]) == (LOW + HIGH)(str(x)) == sum(x**i for i in range(6))
    assert GenFunc([1, -1], [[0], [6]], [[[2]], [[2]]])(x) == 1 + x**2 + x**4


def test_points_without_a_value():
    with pytest.raises(UnboundedError, match=r"pole at \(1,\)"):
        substitute_with_one_vector(LOW)
    with pytest.raises(InputError, match="zero"):
        LOW(0)
    with pytest.raises(InputError, match="2 entries, not 1"):
        LOW(2, 3)
    far = GenFunc([1], [[10**30 + 1]], [[]])
    assert far(-1) == -1
    with pytest.raises(LimitError, match="output_digits"):
        far(2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1], [], []), "one entry for each term"),
        (([2], [[0]], [[]]), "sign"),
        (([1], [["1/2"]], [[]]), "integers"),
        (([1], [[0]], [[[0]]]), "divides by zero"),
        (([1], [[0]], [[[1, 1]]]), "2 entries, not 1"),
    ],
)
def test_bad_terms_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        GenFunc(*arguments)


def test_functions_of_different_variables_do_not_add():
    with pytest.raises(InputError, match="1 and 2 variables"):
        LOW + GenFunc([1], [[0, 0]], [[]])


def test_non_orthogonal_vector():
    rng = random.Random(6)
    for dim in range(1, 7):
        vectors = [v for _ in range(200) if any(v := [rng.randint(-2, 2) for _ in range(dim)])]
        mu = get_non_orth_vector(vectors)
        assert all(sum(m * x for m, x in zip(mu, vector, strict=True)) for vector in vectors)
    with pytest.raises(InputError, match="zero vector"):
        get_non_orth_vector([(0, 0)])


def test_sympy_and_latex():
    import sympy

    f = GenFunc([1, -1, 1], [(0, 0), (2, -1), (1, 1)], [[(1, 0)], [(1, 1), (0, -2)], []], names=["x1", "row"])
    point = {sympy.Symbol("x1"): 3, sympy.Symbol("row"): sympy.Rational(1, 2)}
    assert f.to_sympy().subs(point) == f(3, "1/2")
    assert f[1:].to_latex() == (
        r"-\frac{x_{1}^{2} \mathit{row}^{-1}}{(1 - x_{1} \mathit{row}) (1 - \mathit{row}^{-2})} + x_{1} \mathit{row}"
    )
    assert (GenFunc().to_latex(), GenFunc().to_sympy()) == ("0", 0)
