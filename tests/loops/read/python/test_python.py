"""The Python front end, against the same code run under a tracer."""

import math
from itertools import product

import pytest
from support.counters import enumerated, run_python
from support.random_nests import PythonNests

from barvinok_isl import InputError, ParseError, loops

HEAD = """\
import itertools, math, sys
from builtins import range as span
TILE = 2 * 2
def ceiling(a, b):
    return -(-a // b)
def f(n, m, A, x):
"""
POINTS = [(0, 0), (5, 3), (2, 9), (-3, 4), (7, -2)]
BLOCK = 3


def function(body):
    return HEAD + "".join(f"    {line}\n" for line in body.split("|"))


def assert_agrees(source):
    nest = loops.from_python_source(source)
    runs = [run_python(source, n, m).executions for n, m in POINTS]
    assert [enumerated(nest, {"n": n, "m": m}) for n, m in POINTS] == runs
    return runs


@pytest.mark.parametrize(
    "body",
    [
        "for i in span(n, -m, -2):| if i % -3 == -1 or not i // 4:|  x[0] = 1| elif 0 < i <= m:|  x[0] = 2",
        "for t in range(ceiling(n, TILE)):| stop = min(t * TILE + TILE, n)| for i in range(t * TILE, stop):|  x[i] = 0",
        "for i in range(math.ceil(n / 3), 2 ** 3):| x[0] += 1",
        "for i, j in itertools.product(range(n), reversed(range(1, m, 3))):| if i < j:|  x[0] = 0",
        "a, b = m, n|a, b = b, a|c = d = a + 1|for i in range(b, c + d):| x[0] = 0",
        "for _ in range(n):| x[0] = 0| for _ in range(m):|  x[0] = 1",
        "stop = n|for i in range(stop):| stop = 0|else:| x[0] = 0",
        "for i in range(n):| x[0] = 0| if 2 * i > m:|  break| x[1] = 0",
        "for i in range(n):| i += 1| for i in range(i):|  x[0] = 0",
        "n -= 1|i = 2|for i in range(n):| pass|for j in range(i):| x[0] = 0",
        "i = 0|while i < n and i != m:| x[i] = 0| i += 2|for j in range(i):| x[0] = 0",
        "k = 0|for i in range(n):| k += 2| for j in range(k):|  x[0] = 0",
        "last = 3|for i in range(0, n, 2):| for j in range(last):|  x[0] = 0| last = i",
        "a, b = n, m|for t in range(n):| a, b = b, a| for j in range(a):|  x[0] = 0",
        "h = 1|while h < 20:| for i in range(0, n, 2 * h):|  x[i] = 0| h *= 2",
        "for s in range(4):| for i in range(2 ** s + m):|  x[i] = 0",
        "for k, (i, j) in enumerate(zip(range(n), range(m, 0, -1)), 1):| for _ in range(k + j):|  x[i] = 0",
        "for size in (n, 2, m):| for i in range(size):|  x[i] = 0",
        "if n < m:| return|for i in range(n):| if i & 1:|  continue| x[i] = 0",
    ],
)
def test_agrees_with_a_run(body):
    assert any(assert_agrees(function(body)))


@pytest.mark.parametrize("seed", range(15))
def test_random_nests_agree_with_a_run(seed):
    assert_agrees(PythonNests(seed).function("f"))


@pytest.mark.parametrize(
    ("body", "reason", "unbounded"),
    [
        ("for i in range(n):| for j in range(x[i]):|  @", "reads array x", True),
        ("for i in range(n):| if x[i] > 0:|  @", "reads array x", False),
        ("for i in range(n):| @| if x[i] > 0:|  break", "reads array x", False),
        ("for i in range(n):| if x[i] > 0:|  continue| @", "reads array x", False),
        ("for i in range(n):| if x[i] > 0:|  return i|@", "may leave a loop", False),
        ("i = 0|while i < n and x[i] > 0:| i += 1| @", "reads array x", False),
        ("while x[0] > 0:| @", "not known when", True),
        ("range = list|for i in range(n):| @", "list on line", True),
        ("if n / 2 < m:| @", "floating-point", False),
        ("for t in range(n):| x.append(0)| for i in range(len(x)):|  @", "x is resized", True),
        ("sizes = [n]|sizes[0] = 9|for i in range(sizes[0]):| @", "list or tuple", True),
        ("k = n|def g():| nonlocal k| k = 0|g()|for i in range(k):| @", "nonlocal", True),
        ("for i in range(n):| for j in range(i * i):|  @", "product", True),
    ],
)
def test_what_is_not_affine_only_may_run_and_says_why(body, reason, unbounded):
    nest = loops.from_python_source(function(body.replace("@", "A[0] = 7")), function="f")
    (statement,) = (each for each in nest.statements if each.text == "A[0] = 7")
    assert reason in statement.doubt
    assert statement.unbounded == unbounded


@pytest.mark.parametrize(
    ("body", "line", "reason"),
    [
        ("for i in range(n):| yield i", 2, "yield"),
        ("try:| pass|finally:| pass", 1, "try"),
        ("for i in range(0, n, 0):| pass", 1, "does not advance"),
        ("for i in range(3):| raise ValueError", 2, "ends the loops early"),
    ],
)
def test_refused_with_file_line_and_reason(body, line, reason):
    with pytest.raises(ParseError, match=reason) as refusal:
        loops.from_python_source(function(body), "kernel.py", function="f")
    assert (refusal.value.source, refusal.value.line) == ("kernel.py", HEAD.count("\n") + line)


def test_numba_and_numpy_idioms_are_read_and_not_run():
    nest = loops.from_python_source("""
import numba as nb, numpy as np, not_installed
raise SystemExit
@nb.njit(parallel=True)
def f(A, x):
    "Documentation is no statement."
    rows, columns = A.shape
    y = np.zeros((rows, 2))
    for i in nb.prange(y.shape[0]):
        for j, k in np.ndindex(columns, len(x)):
            y[i][0] += A[i, j] * x[k]
    return y
""")
    assert nest.parameters == ("rows", "columns", "x_shape_0")
    assert enumerated(nest, {"rows": 2, "columns": 3, "x_shape_0": 5}) == {7: 1, 8: 4, 11: 30}
    assert all(access.relation for access in nest.statements[-1].accesses)


def test_sizes_and_axes_counted_from_the_end_are_parameters():
    nest = loops.from_python_source("for i in np.arange(x.size):\n for j in range(A.shape[-1]):\n  A[i, j] = x[i]")
    assert enumerated(nest, {"x_size": 3, "A_shape_minus_1": 4}) == {3: 12}


def test_function_objects_see_their_globals_and_closures():
    def make(margin):
        def kernel(n, x):
            for i, _ in product(range(margin, n, BLOCK), range(math.floor(n / 5))):
                x[i] = 0

        return kernel

    kernel = make(4)
    nest = loops.from_python(kernel)
    assert nest.source == __file__
    assert enumerated(nest, {"n": 11}) == {kernel.__code__.co_firstlineno + 2: 6}
    with pytest.raises(InputError, match="cannot find the source"):
        loops.from_python(len)


def test_choice_of_function():
    source = "def f(n):\n for i in range(n): n + 1\nclass K:\n def g(self, n):\n  for i in range(2 * n): n + 1\n"
    for name in ("g", "K.g"):
        assert enumerated(loops.from_python_source(source, function=name), {"n": 3}) == {5: 6}
    with pytest.raises(ParseError, match=r"function=: f, K\.g"):
        loops.from_python_source(source)
    with pytest.raises(InputError, match="no function h"):
        loops.from_python_source(source, function="h")
    with pytest.raises(ParseError, match=r"k\.py:2:.* cannot parse"):
        loops.from_python_source("\nfor i in:", "k.py")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_encodings(tmp_path, encoding):
    text = "# -*- coding: latin-1 -*-\n# Müller\nN = 4\nfor i in range(N):\n\tx[i] = 0"
    (tmp_path / "k.py").write_text(text, encoding, newline="\r\n")
    assert enumerated(loops.from_python(tmp_path / "k.py"), {}) == {3: 1, 5: 4}


@pytest.mark.parametrize(
    ("code", "unplaced"),
    [
        ("A[i, x[i]] = x[i]", {"A"}),
        ("A[i, 1:i:2] = x[::-1]", set()),
        ("row = A[i]; row[0] = x[i]", set()),
        ("A[i, 0] = sum(x[k] for k in range(i))", set()),
        ("x[i] = A[i, 0]; A.sort()", {"A"}),
        ("x[i] = A[i, 0]; g(x[1:], A)", {"A", "x"}),
    ],
)
def test_only_arrays_that_cannot_be_followed_lose_their_relations(code, unplaced):
    nest = loops.from_python_source(function(f"for i in range(n):| {code}"))
    accesses = [access for statement in nest.statements for access in statement.accesses]
    assert {access.array for access in accesses if access.relation is None} == unplaced
