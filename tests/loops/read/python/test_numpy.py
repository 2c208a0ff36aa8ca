"""numpy code, against the same code run under a tracer."""

from collections import Counter

import numpy as np
import pytest
from support.model_runs import accesses_in_order
from support.numpy_tracer import Tracer, disagreements
from support.random_integers import RandomIntegers
from support.random_numpy import HEAD, N, RandomNumpy, example_arguments

from barvinok_isl import InputError, ParseError, count, loops

BUDGET = 0.05  # It cuts formulas and footprints short, and never the numbers of accesses and operations.


def function(body):
    return HEAD + "".join(f"    {line}\n" for line in body.split("|"))


def nest_of(body):
    return loops.from_python_source(function(body), "kernel.py", function="f", args=example_arguments())


def checked(source):
    """The report, once it has been held against a run."""
    arguments = example_arguments()
    report = loops.analyze(loops.from_python_source(source, function="f", args=arguments), budget=BUDGET)
    assert disagreements(report, Tracer(source, "f", arguments))[0] == {}
    return report


def verdicts(report):
    counts = [report.flops, *(each for array in report.arrays.values() for each in (array.reads, array.writes))]
    return Counter("unknown" if each.value is None else "exact" if each.exact else "bound" for each in counts)


@pytest.mark.parametrize("on_data", [False, True])
def test_random_programs_agree_with_a_run(on_data):
    seen = sum((verdicts(checked(RandomNumpy(seed, on_data).source)) for seed in range(8)), Counter())
    assert seen["exact"] > 3 * seen["unknown"]
    assert bool(seen["bound"]) == on_data


def test_random_integers_come_out_of_their_loops_as_in_a_run():
    arguments, seen = [4, np.ones(60), np.array([1.0, -1.0, 1.0, -1.0, -1.0])], Counter()
    for seed in range(30):
        source = RandomIntegers(seed, on_data=seed % 3 == 0).source
        report = loops.analyze(loops.from_python_source(source, args=arguments), budget=BUDGET)
        wrong, kinds = disagreements(report, Tracer(source, "f", arguments))
        assert wrong == {}, source
        seen += kinds
    assert seen["exact"] > 3 * seen["bound"] > 0


@pytest.mark.parametrize(
    "body",
    [
        "for i in range(6):| A[:] = np.minimum(A, np.add.outer(A[:, i], A[i, :]))",
        "for i in range(0, 7, 4):| y[i:i + 4] *= 2.0 * y[::-1][i:i + 4]",
        "A += 2.0 * x + x[:, None]",
        "return B @ (A + 1.0) @ x",
        "A.T.reshape(4, 9)[0] = 1.0|A.reshape(4, 9)[0] += B[::2].ravel()[:9]",
        "for t in range(n + 1):| u[1:] = x[:-1] * 0.5| u, x = x, u",
        "for t in range(n):| x = x + 0.5 * A[t]|A[0] = x",
        "total = 0|for row in B:| total = total + row|x[:] = total",
        "old, new = x, u|for t in range(n):| old, new = new, old + new|y[:6] = old",
        "h = 1|while h < 4:| x[:2 * h] += y[h:3 * h]| h *= 2",
        "for t in range(int(np.log2(n))):| B.reshape(2 ** t, -1)[0] *= 2.0",
        "if A.shape != (6, 6):| raise ValueError|x[:] = [sum(A[i, h] * y[h] for h in range(i)) for i in range(6)]",
        "y[k] += x[k] * B[k[0], :4]",
        "A[:2] = np.vstack((x, np.roll(x, -2)))",
        "for i in range(n):| if i > 2:|  break| u = B[i]|u[:2] *= 2.0",
        "for i in range(n):| if i < 3:|  j = i|x[:j] *= 2.0",
        "for i in range(n):| if i == 3:|  continue| h = i|x[:h] *= 2.0",
        "for i in range(n):| for j in range(i, 3):|  pass|x[:j] *= 2.0",
        "i = 0|while i < n:| j = i| i += 1|x[:j] *= 2.0",
        "for t in range(2):| x[:j] *= 2.0| for i in range(n):|  if i == 1:|   j = i + 1",
        "x.conj()[0] = 1.0|np.real(y)[1:] = 1.0",
        "g = lambda i: A[i] * x|for i in range(n):| y[:6] += g(i)",
        "def g(i):| def h():|  x[i] *= 2.0| h()|for i in range(n):| g(i)",
        "for i in range(int((n + 6) ** 0.5), int(np.ceil(1.3 * n))):| x[i] *= 2.0",
        "for i in range(n):| j, h = 0, i| for b in range(3):|  j = 2 * j + h % 2|  h //= 2| if j > 3:|  x[i] *= 2.0",
    ],
)
def test_exact_where_nothing_depends_on_data(body):
    source = function(body)
    if "sum(" in body:  # The tracer does not see the additions of the built-in sum.
        report = loops.analyze(nest_of(body), budget=BUDGET)
        assert (report.arrays["A"].reads.value, report.arrays["x"].writes.value, report.flops.value) == (15, 6, 30)
    else:
        assert set(verdicts(checked(source))) == {"exact"}


@pytest.mark.parametrize(
    "body",
    [
        "x[x > 0] *= 2.0",
        "down = reversed(range(n))|for t in range(2):| for i in down:|  x[i] *= 2.0",
        "for i in range(999):| j, h = 0, i| for b in range(10):|  j = 2 * j + h % 2|  h //= 2| if j > i:|  x[0] = 1.0",
        "rows, columns = np.where(A > 0)|for i in rows:| x[i] *= 2.0",
        "for i in range(3):| s += A[i, k[i + 1]:k[0]] @ x[k[i + 1]:k[0]]",
        "picked = x[x > 0]|for i in range(len(picked)):| y[i] = picked[i] * 2.0",
        "for i in range(k[3]):| x[i] += 1.0| if i > 3:|  break",
        "u = x if y[0] > 0 else A[0]|u *= 2.0",
    ],
)
def test_bounds_where_data_decide(body):
    seen = verdicts(checked(function(body)))
    assert seen["bound"]
    assert not seen["unknown"]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("x.sort()", "x.sort on line 7"),
        ("np.array(x, copy=False)[0] = 1.0", "numpy.array on line 7"),
        ("np.sqrt(u, out=x, where=u > 0)", "numpy.sqrt on line 7"),
        ("u = x[x > 0]|u = x[:len(u)]|for i in range(n):| u = x[:len(u) + 1]| u[0] = 1.0|u[:] = 0.0", "u changes"),
        ("parts = []|parts.append(x)|parts[0][:] = 0.0", "put into a list"),
        ("list(map(lambda i: x.fill(i), range(n)))", "call of map"),
        ("def g():| x[0] = 1.0|def h():| g()|elsewhere(h)", "call of elsewhere"),
        ("def g():| x[0] = 1.0|elsewhere((g, 1))", "call of elsewhere"),
        ("g = (lambda: x.fill(0.0)) if y[0] > 0 else print|g()", "chosen by data"),
    ],
)
def test_what_is_not_followed_is_unknown_and_says_why(body, reason):
    report = loops.analyze(nest_of(body + "|A[0] = 1.0"), budget=BUDGET)
    assert (report.arrays["x"].writes.value, report.arrays["A"].writes.value) == (None, 6)
    assert reason in report.arrays["x"].writes.note


def test_a_power_of_the_counter_is_written_out_only_in_a_short_loop():
    source = "for t in range(n):\n for i in range(2 ** t):\n  x[i] = 0"
    short, long = (loops.from_python_source(source, params={"n": n}) for n in (64, 65))
    assert loops.analyze(short, budget=0).executions.value == 2**64 - 1
    assert [statement.unbounded for statement in long.statements] == [True]


@pytest.mark.parametrize(
    "expression",
    [
        "np.einsum('ij,kj->ki', A, B)",
        "np.tensordot(B, A, axes=([1], [0]))",
        "np.stack((B, B)) @ A",
        "A[None, k, 1:, None][..., 0]",
        "np.stack((A, A), axis=1)[k, :, 0]",
        "np.moveaxis(B.reshape(2, 2, 6), 0, -1).astype(np.float32) * 2.0",
        "np.pad(B, ((1, 2), (0, 3)))",
        "np.tile(x, (2, 3))",
        "np.meshgrid(x, y)[1]",
        "np.squeeze(B[:1]) > 0",
        "np.diff(B, axis=0) * 1j",
        "np.imag(np.diff(B, 2) * 1j)",
        "np.repeat(B, 2, axis=1).sum(axis=0, keepdims=True)",
        "np.diagonal(B, 3) / k[2:3]",
        "np.mgrid[1:n, :3][0] + np.arange(1, 6, 2, dtype=np.int8)",
        "np.zeros_like(k, dtype='int16') + 1",
    ],
)
def test_shapes_and_element_sizes_are_numpys(expression):
    expected = eval(expression, {"np": np, **dict(zip("nABxyk", example_arguments(), strict=True))})
    nest = nest_of(f"made = ({expression}).copy()")
    assert (nest.arrays["made"].shape, nest.arrays["made"].element_size) == (expected.shape, expected.itemsize)


def test_operands_are_read_before_an_overlapping_target_is_written():
    def on_x(body):
        return [(index[0], write) for array, index, write in accesses_in_order(nest_of(body)) if array == "x"]

    assert on_x("x[:2] = x[1:3]") == [(1, False), (0, True), (2, False), (1, True)]
    assert on_x("x[1:3] = x[:2]") == [(0, False), (1, False), (1, True), (2, True)]


def test_an_array_still_in_use_does_not_share_memory_with_its_successor():
    reused, carried = (
        nest_of(f"for t in range(n):| z = {operand} * 2.0| x = {kept}") for operand, kept in ("ux", "xz")
    )
    assert (reused.arrays["z"].shape, carried.arrays["z"].shape) == ((6,), (2, 6))


def test_integer_arithmetic_counts_only_where_it_feeds_data():
    def operations(body):
        report = loops.analyze(nest_of(f"for i in range(n):| {body}"), budget=BUDGET)
        return report.operations.value, report.flops.value

    assert operations("h = i + 1| x[h] = 0.0| j += 1| y[j] = 0.0") == (0, 0)
    assert operations("h = i + 1| x[h] = h") == (N, 0)
    assert operations("x[k[i] + 1] = s * i") == (N, N)


def test_shapes_come_from_options_annotations_and_examples():
    source = "def f(t, A{}):\n for _ in range(t):\n  A[1:] *= 2.0"
    nests = [
        loops.from_python_source(source.format(""), shapes={"A": ("n", 5, "float32")}),
        loops.from_python_source(source.format(": dace.float32[n, 5]")),
        loops.from_python_source(source.format(": Float32[Array, 'n 5']")),
        loops.from_python_source(source.format(": NDArray[np.float32]"), shapes={"A": ["n", 5]}),
    ]
    for nest in nests:
        report = loops.analyze(nest, {"t": 2, "n": 4}, budget=None)
        assert (report.flops.value, report.bytes.value) == (30, 60)
    by_columns = loops.from_python_source(source.format(""), kwargs={"A": np.ones((4, 5), np.float32, order="F")})
    assert (by_columns.parameters, by_columns.arrays["A"].shape) == (("t",), (5, 4))


def test_one_array_given_twice_is_one_array():
    x = np.ones(5)
    nest = loops.from_python_source("def f(a, b):\n a += b", args=(x, x))
    assert loops.analyze(nest, budget=BUDGET).arrays["a"].reads.value == 10


def test_the_report_says_what_was_guessed():
    nest = loops.from_python_source("def f(t, u, v, A):\n for i in range(t):\n  u += 2.0 * v\n  A[i, 0] = 0")
    assert any("taken for scalars: u, v" in note and "--shape u=" in note for note in nest.notes)
    assert any("(A 2)" in note for note in nest.notes)
    report = loops.analyze(loops.from_python_source("for i in range(3):\n s = A @ x"))
    assert report.operations.value is None
    assert "--shape" in report.operations.note


@pytest.mark.parametrize(
    ("body", "reason"),
    [("x += y", "does not fit"), ("A @ y", "do not fit"), ("for i in range(7):| x[i] = 0", "outside")],
)
def test_code_that_numpy_would_refuse_is_refused(body, reason):
    with pytest.raises(ParseError, match=rf"kernel\.py:[78]:.*{reason}"):
        nest_of(body)


@pytest.mark.parametrize(
    ("keywords", "reason"),
    [
        ({"shapes": {"z": (3,)}}, "a shape is given for z"),
        ({"shapes": {"x": (-1,)}}, "an extent of x"),
        ({"shapes": {"x": 3}}, "must be a sequence"),
        ({"args": (1, 2)}, "takes 1 arguments"),
        ({"kwargs": {"z": 1}}, "no argument z"),
    ],
)
def test_bad_descriptions_are_refused(keywords, reason):
    with pytest.raises(InputError, match=reason):
        loops.from_python_source("def f(x):\n x[0] = 1", **keywords)


def test_values_given_to_the_report_are_put_in_where_that_is_better():
    strided = loops.from_python_source("for i in range(0, n, m):\n x[i // m % 2] = 0")
    elements = loops.analyze(strided, {"n": 10, "m": 3}).arrays["x"].elements
    assert (elements.value, elements.exact) == (2, True)
    clipped = loops.from_python_source("def f(x):\n x[:5] = 0.0", shapes={"x": ["n"]})
    assert loops.analyze(clipped, {"n": 3}).arrays["x"].writes.value == 3


def test_a_loop_that_ends_only_inside_the_context_has_a_last_iteration():
    source = "def f(x):\n i = 0\n while i != len(x):\n  i += 1\n x[:i] = 0.0"
    assert loops.analyze(loops.from_python_source(source, shapes={"x": ["n"]}), {"n": 6}).arrays["x"].writes.value == 6


@pytest.mark.parametrize(
    ("step", "trips"),
    [("n, m = m % n, n", 3), ("m += n % 10\n  n //= 10", 2), ("if n & 1:\n   m += 1\n  n >>= 1", 5)],
)
def test_loops_on_digits_and_remainders_are_unknown_without_values(step, trips):
    nest = loops.from_python_source(f"def f(n, m, x):\n while n > 0:\n  {step}\n  x[m] = 0")
    assert loops.analyze(nest, budget=BUDGET).arrays["x"].writes.formula is None
    assert loops.analyze(nest, {"n": 27, "m": 12}, budget=BUDGET).arrays["x"].writes.value == trips


def test_it_is_not_guessed_whether_an_example_with_gaps_is_copied():
    nest = loops.from_python_source("def f(A):\n A.ravel()[0] = 1.0", args=(np.ones((4, 6))[:, :3],))
    assert loops.analyze(nest, budget=BUDGET).arrays["A"].writes.value is None


def test_a_list_that_loses_items_has_no_known_length():
    nest = nest_of("rows = [0, 1, 2]|del rows[0]|for i in rows:| x[i] = 0.0|A[0] = 1.0")
    arrays = loops.analyze(nest, budget=BUDGET).arrays
    assert (arrays["x"].writes.value, arrays["A"].writes.value) == (None, 6)


def test_the_instances_read_with_values_are_counted_with_them():
    values = {"n": 3, "m": 4}
    assert count(loops.from_python_source("for i in range(n * m):\n x[i] = 0", params=values).domain, values) == 12


def test_views_that_change_in_nested_loops_do_not_multiply_without_end():
    checked(function("for i in range(n):| x, u = u, x| for h in range(n):|  u = u[i - 2::-2]|  x, u = u, x|x *= 2.0"))
