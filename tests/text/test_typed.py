"""Text that isl refuses, and our own reader against isl's on text that both take."""

import itertools
from fractions import Fraction
from random import Random

import islpy as isl
import pytest

from barvinok_isl import ParseError, count
from barvinok_isl.text.expression import parse_expression
from barvinok_isl.text.parse import _read_by_isl, parse
from barvinok_isl.text.typed import read_typed

BOX = list(itertools.product(range(-6, 7), repeat=2))


@pytest.mark.parametrize(
    ("condition", "meaning"),
    [
        ("abs(x) + ABS(y - 1) <= 4", lambda x, y: abs(x) + abs(y - 1) <= 4),
        ("|x - |y| | <= 1", lambda x, y: abs(x - abs(y)) <= 1),
        ("x + y == 3 || x \u2260 y \u2227 x \u2265 5", lambda x, y: x + y == 3 or (x != y and x >= 5)),
        ("0.5x + 1/4*y < 1.25", lambda x, y: 2 * x + y < 5),
        ("x < 5/2 and y/4 > 0", lambda x, y: x <= 2 and y > 0),
        ("min(x/4, y) > 0 or floor(x/2)/2 != y", lambda x, y: (x > 0 and y > 0) or x // 2 != 2 * y),
        ("x/2*3 > .5e1 - 2^-1", lambda x, y: 3 * x > 9),
        ("1e18x <= 2_000_000_000_000_000_000", lambda x, y: x <= 2),
        ("2(x + 1) <= (y - 1)(1 + 2) + 2**2", lambda x, y: 2 * x + 2 <= 3 * y + 1),
        ("x mod k = 1 and k*y < k^2 - x", lambda x, y: x % 3 == 1 and 3 * y < 9 - x),
        ("(2x) // k = floor(y/(k - 1)) + ceild(x, 2^k)", lambda x, y: 2 * x // 3 == y // 2 - (-x // 8)),
        ("x % -k == -1 and y*floor(k/2) > 0", lambda x, y: x % -3 == -1 and y > 0),
        ("exists e1 : x == 2e1 and y < 1e0", lambda x, y: x % 2 == 0 and y < 1),
        ("exists e : x == 2e+1", lambda x, y: x % 2 == 1),
        ("not exists (a = x // k : a == y) and x, y >>= 0, 1", lambda x, y: x // 3 != y and (x, y) >= (0, 1)),
        ("(x if y > 0 else -x) + 1 > 2 implies y == 1", lambda x, y: (x if y > 0 else -x) <= 1 or y == 1),
    ],
)
def test_conditions_as_people_type_them(condition, meaning):
    points = parse(f"[k] -> {{ [x, y] : k = 3 and -6 <= x, y <= 6 and ({condition}) }}", params={"k": 3})
    expected = "; ".join(f"[{x}, {y}] : k = 3" for x, y in BOX if meaning(x, y))
    assert points == isl.Set(f"[k] -> {{ {expected} }}")


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("[T] -> { S[i] -> [i // T, i mod T] }", "[T] -> { S[i] -> [floor(i/4), i mod 4] : T = 4 }"),
        ("[T] -> { A[0:T*T][j = :1e1]; B[[*] -> [a]] }", "[T] -> { A[0:16, j = :10] : T = 4; B[[b] -> [a]] : T = 4 }"),
        ("{ [T] -> [j] : T*j == 8 }", "{ [4] -> [2] }"),
        ("{ [i] -> [i > 0 ? abs(i) : 0.0] }", "{ [i] -> [max(i, 0)] }"),
        ("{ [abs, if] : abs == if }", "{ [a, a] }"),
    ],
)
def test_tuples(typed, plain):
    parsed = parse(typed, params={"T": 4, "unused": 1})
    assert parsed == type(parsed)(plain)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("i(i + 1)/2 : i >= 0", lambda i: i * (i + 1) // 2 * (i >= 0)),
        (
            "(i mod k)^k + 0.5 : abs(i) < 4; [j] -> j/k : j > 2",
            lambda i: ((i % 3) ** 3 + Fraction(1, 2)) * (abs(i) < 4) + Fraction(i, 3) * (i > 2),
        ),
        ("i^k", lambda i: i**3),
        ("max(i, 2)", lambda i: max(i, 2)),
        ("i^2e0", lambda i: i**2),
    ],
)
def test_quasi_polynomials(text, meaning):
    function = parse(f"[k] -> {{ [i] -> {text} }}", params={"k": 3})
    for i in range(-6, 7):
        assert Fraction(str(function.eval(isl.Set(f"[k] -> {{ [{i}] : k = 3 }}").sample_point()))) == meaning(i)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[k] -> { [a] : a mod k = 0 }", "a modulus must be a number; give k a value"),
        ("[N, T] -> { [t] : T*t < N }", "not multiplied; give T a value"),
        ("[T] -> { [t] -> floor(t/T) }", "a divisor must be a number; give T a value"),
        ("[n] -> { [t] : t < 2^n }", "an exponent must be a number; give n a value"),
        ("{ [x, y] : x^2 + y^2 <= 9 }", "no power of a variable$"),
        ("{ [x, y] : x/y <= 9 }", "a divisor must be a number$"),
        ("{ [x] : 2*x mod 3 == 0 }", "ambiguous"),
        ("{ [x] : -x // 3 == 0 }", "ambiguous"),
        ("{ [x] : x + 1 }", "compared with nothing"),
        ("{ [x] : (x < 1 }", "'\\)' is missing"),
        ("{ [x] : exists x : x < 1 }", "declared twice"),
        ("{ [x] : sqrt(x) < 1 }", "unknown function 'sqrt'"),
    ],
)
def test_a_refusal_names_its_cause(text, words):
    with pytest.raises(ParseError, match=words):
        parse(text)


def test_values_reach_the_reader_from_count():
    assert count("[N, T] -> { [t] : t >= 0 and T*t < N }", {"N": 1000, "T": 48}) == 21


def random_value(rng, names, depth):
    if not depth:
        return rng.choice([*names, str(rng.randint(0, 5)), f"{rng.randint(2, 4)}{rng.choice(names)}"])
    a, b, k = random_value(rng, names, depth - 1), random_value(rng, names, 0), rng.randint(2, 4)
    forms = [f"{a} + {b}", f"-{b} - ({a})", f"({a})/{k}", f"({a}) mod {k}", f"floor(({a})/{k})", f"ceild({a}, {k})"]
    return rng.choice([*forms, f"min({a}, {b})", f"max({a}, {b})", f"{k}*({a})", f"({a})//{k}", f"[({a})/{k}]"])


def random_condition(rng, names, depth):
    if not depth:
        sides = [random_value(rng, names, rng.randint(0, 2)) for _ in range(3)]
        first, second = rng.choices(["<", "<=", "=", "!=", ">", ">="], k=2)
        return rng.choice(
            [f"{{}} {first} {{}}", f"{{}} {first} {{}} {second} {{}}", f"{{}}, {{}} {first} {{}}"]
        ).format(*sides)
    a, b = random_condition(rng, names, depth - 1), random_condition(rng, names, 0)
    return rng.choice([f"{a} and {b}", f"{a} or {b}", f"not ({a})", f"not {b} and ({a})", f"(({a}) implies {b})"])


@pytest.mark.parametrize("seed", range(4))
def test_our_reader_agrees_with_isl_on_plain_text(seed):
    rng = Random(seed)
    for _ in range(25):
        condition = random_condition(rng, ["x", "y"], rng.randint(0, 1))
        text = f"{{ [x = -3:3, y = -3:3] : {condition} }}"
        assert read_typed(text, None, None, _read_by_isl) == parse(text), text


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("min(n, m)  if n, m >= 1\n0          otherwise", lambda n, m: min(n, m) * (n >= 1 and m >= 1)),
        ("n if n > m\n-m if n < m\n  and m > 0\n-7 otherwise", lambda n, m: n if n > m else -m if n < m > 0 else -7),
        ("n*m\n - m", lambda n, m: n * m - m),
        ("1 + (n if n mod 2 = 0 else m if m > 0 else 3)", lambda n, m: 1 + (n if n % 2 == 0 else m if m > 0 else 3)),
        (
            'ceil(n/3)*ceil("m"/2) if (n > 0 and m > 0) or n = -2',
            lambda n, m: (-n // 3) * (-m // 2) * ((n > 0 and m > 0) or n == -2),
        ),
        ("n : exists e : n = 2e\n-1 : m > 0", lambda n, m: n * (n % 2 == 0) - (m > 0)),
    ],
)
def test_claims_as_formulas_are_printed(text, meaning):
    function = parse_expression(text, isl.Set("[n, m] -> { : }").get_space())
    for n, m in BOX[::3]:
        assert function.eval(isl.Set(f"[n, m] -> {{ : n = {n} and m = {m} }}").sample_point()) == meaning(n, m)


def test_a_weight_may_divide_by_a_given_parameter():
    weight = parse_expression("i mod k + i_2", isl.Map("[k] -> { [i] -> [i'] }").wrap().get_space(), {"k": 7})
    assert weight.eval(isl.Set("[k] -> { [[10] -> [100]] : k = 7 }").sample_point()) == 103
