import contextlib
import os
import re
import threading
from fractions import Fraction
from itertools import product
from random import Random

import islpy as isl
import pytest

from barvinok_isl import BarvinokError, LimitError, ParseError
from barvinok_isl.text.expression import parse_expression
from barvinok_isl.text.parse import parse


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("{ [i] : 0 <= i < 3 }", isl.Set),
        ("[N] -> { : N > 0 }", isl.Set),
        ("{ [[a] -> [b]] : a < b }", isl.Set),
        ("{ S[i] : i < 0; S[i] : i > 9 }", isl.Set),
        ("{ S[i] : false; S[i] : false }", isl.Set),
        ("{ Sym = [n] [i] : i < n }", isl.Set),
        ("{ A[i]; B[i, j] }", isl.UnionSet),
        ("[N] -> { }", isl.UnionSet),
        ("{ [i] -> A[[j] -> [k]] }", isl.Map),
        ("{ [i, [i/2]] -> [i] }", isl.Map),
        ("{ A[i] -> [i]; B[i] -> [i] }", isl.UnionMap),
        ("[N] -> { N^2 : N > 0; 1 : N < 0 }", isl.PwQPolynomial),
        ("{ [[a] -> [b]] -> floor(a/2) * b }", isl.PwQPolynomial),
        ("{ 0 }", isl.PwQPolynomial),
        ("{ A[i] -> i; B[i] -> infty }", isl.UnionPwQPolynomial),
    ],
)
def test_gives_the_plainest_type(text, kind):
    parsed = parse(text)
    assert type(parsed) is kind
    assert str(parsed) == str(kind(text))


def test_comments_continuations_and_a_last_semicolon():
    text = "# caf\u00e9 { ; }\n{ [i] : # -> [j]\n 0 <= i /\\ i < 1\\\n00 }; # done\n"
    assert parse(text) == isl.Set("{ [i] : 0 <= i < 100 }")


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("{ [i] : 0 <= i < }", 1, 18, "unexpected '}'"),
        ("{[i]:i<N}", 1, 8, "unknown name 'N'"),
        ("# note\n{ [i] :\n  0 <= i and\n i < 3 3 }", 4, 8, "unexpected '3'"),
        ("{ [i, j] : i*j < 3 }", 1, 14, "affine"),
        ("{ [i] : i mod 0 = 1 }", 1, 15, "division by zero"),
        ("{ [i] } + { [j] }", 1, 9, "after the closing"),
        ("{ [i] : i > 0", 1, 14, "ends before"),
        ("{ [i] : i < 3\0 }", 1, 14, "unexpected character"),
        ("[n] -> { [i] -> i^n }", 1, 19, "exponent"),
        ("{ [i] : i < 2^0.5 }", 1, 14, "exponent"),
        ("{ [i] : i < 2^3^2 }", 1, 16, "power of a power"),
        ("{ rat: [i] : 0 < i < 1 }", 1, 3, "rational"),
        ("{ [i] -> [j]; [i] }", 1, 15, "all sets"),
        ("{ [i] -> max(i^2, 2) }", 1, 10, "no product"),
        ("{ domain: 3 }", 1, 1, "expected a set"),
        ("3 4 { [i] }", 1, 1, "expected a set"),
        ("", 1, 1, "expected isl text"),
    ],
)
def test_errors_have_a_place_and_make_no_noise(text, line, column, words, capfd):
    with pytest.raises(ParseError) as caught:
        parse(text, "a.isl")
    assert (caught.value.source, caught.value.line, caught.value.column) == ("a.isl", line, column)
    assert words in caught.value.reason
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("{ [i] : " + "(" * 100_000 + "i" + ")" * 100_000 + " > 0 }", "nesting"),
        ("{ [i] : " + "exists a : " * 300 + "true }", "nesting"),
        ("{ [i] : i < " + "i > 0 ? 1 : " * 300 + "0 }", "nesting"),
        ("{ [" + ", ".join(f"x{i}" for i in range(2000)) + "] }", "dimension"),
        ("{ [i] : i < 10^10000000000 }", "digits"),
        ("{ [i] : i < 1" + "0" * 10**6 + " }", "digits"),
        ("{ [i] -> ((1 + 1)^100000)^100000 }", "digits"),
        ("{ [i] -> ((i + 1)^100)^100 }", "degree"),
        ("{ [i] -> " + "-" * 10**6 + "i }", "degree"),
        ("{ [i] : i < " + "1 * " * 10**5 + "1 }", "degree"),
    ],
    ids=lambda value: value[:24],
)
def test_limits_come_before_isl(text, name):
    with pytest.raises(LimitError, match=f"a.isl:1:.*BARVINOK_ISL_MAX_{name.upper()}"):
        parse(text, "a.isl")


def test_long_flat_text_is_within_the_limits():
    pieces = "; ".join(f"S{k}[i, j] : exists (a : (i = 2a)) and 0 <= i, j < 10^3" for k in range(600))
    assert parse(f"{{ {pieces} }}").n_set() == 600


def test_a_limit_can_be_raised(monkeypatch):
    monkeypatch.setenv("BARVINOK_ISL_MAX_NESTING", "400")
    assert parse("{ [i] : " + "(" * 300 + "i" + ")" * 300 + " > 0 }") == isl.Set("{ [i] : i > 0 }")


def test_threads_get_their_own_errors_and_lose_no_output(capfd):
    columns = {}

    def fail(padding):
        for _ in range(20):
            try:
                parse("{ [i] : " + " " * padding + "N > 0 }")
            except ParseError as error:
                columns.setdefault(padding, set()).add(error.column)
            os.write(2, b"other output\n")

    threads = [threading.Thread(target=fail, args=(padding,)) for padding in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert columns == {padding: {9 + padding} for padding in range(4)}
    assert capfd.readouterr().err == "other output\n" * 80


@pytest.mark.filterwarnings("ignore:.*comma")
def test_mutated_text_gives_an_object_or_one_of_our_errors(capfd):
    samples = [
        "[N] -> { A[i, j] : 0 <= j < N and exists (e : i = 2e) or not (j mod 3 = 1); B[[a] -> [b]] : a > min(N, 3) }",
        "[n] -> { [i, j] -> (1/2 * i^2 - floor((i + n)/3) * j)^2 : i, j >> 0, 0; S[x] -> infty }",
        "{ [i] -> [j = 0:9, k] : (i > 0 ? i : 2) <= 5 implies k != 3 }",
    ]
    samples = [re.findall(r"\w+|->|[<>!]=|>>|\S", sample) for sample in samples]
    rng, parsed = Random(0), 0
    for _ in range(600):
        tokens = list(rng.choice(samples))
        at = rng.randrange(len(tokens))
        tokens[at : at + rng.randrange(3)] = rng.choices(rng.choice(samples), k=rng.randrange(2))
        with contextlib.suppress(BarvinokError):
            parsed += parse(" ".join(tokens)) is not None
    assert 0 < parsed < 600
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("i*(i + 1)/2", "1/2 * i + 1/2 * i^2"),
        ("i**2/4/2 - 3/4", "1/8 * i^2 - 3/4"),
        ("floor((i + N)/2)/3 : i > N", "1/3 * floor((i + N)/2) : i > N"),
        ("N", "N"),
    ],
)
def test_expressions(text, meaning):
    parsed = parse_expression(text, isl.Set("[N] -> { S[i] }").get_space())
    assert str(parsed) == str(isl.PwQPolynomial(f"[N] -> {{ S[i] -> {meaning} }}"))


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("N(N+1)/(2) - 0.5i", lambda n, i: Fraction(n * (n + 1) - i, 2)),
        ("-N//2 + 3N % 4 - i mod 3", lambda n, i: -n // 2 + 3 * n % 4 - i % 3),
        ("N // -2 + N % -3", lambda n, i: n // -2 + n % -3),
        ("2ceil(N/3)^2 + [(N + [i/2])/3]", lambda n, i: 2 * (-n // 3) ** 2 + (n + i // 2) // 3),
        ("max(0, min(N/2, i, 2)) * abs(i - N)", lambda n, i: max(0, min(Fraction(n, 2), i, 2)) * abs(i - n)),
        ("binomial(N + 1, 2) + binomial(5, 3) - (N - N)^0", lambda n, i: n * (n + 1) // 2 + 9),
        ("N if N == i; -i^2 : i > N;", lambda n, i: n if n == i else -i * i * (i > n)),
        ("floor(7/2) + min(1, 2) + 0 * N", lambda n, i: 4),
    ],
)
def test_expressions_as_people_write_them(text, meaning):
    parsed = parse_expression(text, isl.Set("[N] -> { S[i] }").get_space())
    for n, i in product(range(-5, 6), range(-4, 5)):
        point = isl.Set(f"[N] -> {{ S[{i}] : N = {n} }}").sample_point()
        assert Fraction(str(parsed.eval(point))) == meaning(n, i)


@pytest.mark.parametrize(
    "text",
    [
        *("k", "1/i", "i/0", "i) + (1", "", "1 : true; T[j] -> 1", "1 : k > 0", "i, 1", "(1, 2) + i", "2^i", "i^-1"),
        *("floor(i^2/2)", "floor i", "floor(i, 2)", "min()", "binomial(5, i)", "i % i", "1 : i > 0 } { [j]"),
    ],
)
def test_bad_expressions(text):
    with pytest.raises(ParseError, match="cannot read"):
        parse_expression(text, isl.Set("{ S[i] }").get_space())


def test_random_expressions_are_read_or_refused():
    rng, space, read = Random(6), isl.Set("[N] -> { S[i] }").get_space(), 0
    words = [*"Ni02+-*/%^,(())[]:;>", "1/3", "infty", "//", "floor(", "min(", "abs(", "binomial(", "mod"]
    for _ in range(1500):
        with contextlib.suppress(BarvinokError):
            read += isinstance(
                parse_expression(" ".join(rng.choices(words, k=rng.randint(1, 5))), space), isl.PwQPolynomial
            )
    assert read > 25


def many_rows(count):
    rng = Random(count)
    return [f"{rng.randint(-9, 9)}i + {rng.randint(-9, 9)}x1and <= {rng.randint(150, 999)}" for _ in range(count)]


@pytest.mark.parametrize("head", ["[N] -> { S[i, x1and]", "[N] -> { [i] -> [x1and]"])
@pytest.mark.parametrize(
    "extra",
    [
        *("i < N", "i != 3", "false", "(i < 0 or i > 5)", "not i = 2", "exists (a : i = 2a and a < N)"),
        *("i < 0 or i > 5", "i < 1or i > 5", "i < 0 || i > 5", "i > 0 implies i > 5", "exists a : i = 2a and a < N"),
    ],
)
def test_a_long_conjunction_means_what_it_means_to_isl(head, extra):
    rows = ["-20 <= i, x1and <= 20", *many_rows(210)]
    text = f"{head} : {' and '.join(rows[:100])} && {extra} AND {' and '.join(rows[100:])} }}"
    parsed = parse(text)
    assert parsed == type(parsed)(text)


@pytest.mark.parametrize("line", [1, 32, 33, 34, 35, 200, 301])
@pytest.mark.parametrize("mistake", ["k > 0", ""])
def test_an_error_in_a_long_conjunction_keeps_its_line(line, mistake):
    rows = many_rows(300)
    rows.insert(line - 1, mistake)
    with pytest.raises(ParseError) as caught:
        parse("{ [i, x1and] : " + " and\n".join(rows) + " }")
    assert caught.value.line == line
