import sys
from fractions import Fraction

import islpy as isl
import pytest

from barvinok_isl import plot
from barvinok_isl.cli import main
from barvinok_isl.plot.canvas import GREY

TRIANGLE = "{ [x, y] : y >= 0 and 7x >= 3y and 3x + 5y <= 40 }"
MINIMUM = "[N, M] -> { [i] : 0 <= i < N and i < M }"


def dots(axes):
    """The coloured points, one set for each region."""
    return [set(zip(*line.get_data(), strict=True)) for line in axes.lines if line.get_color() != GREY]


def test_a_set_shows_exactly_its_points():
    (axes,) = plot.draw_set(isl.Set("{ [i, j] : 0 <= j <= i < 9 and (i + j) mod 3 = 0 or (i = -4 and j = 2) }")).axes
    expected = {(i, j) for i in range(9) for j in range(i + 1) if (i + j) % 3 == 0} | {(-4, 2)}
    assert dots(axes) == [expected]
    assert (axes.get_title(), axes.get_xlabel(), axes.get_ylabel()) == (f"{len(expected)} points", "i", "j")


@pytest.mark.parametrize(
    ("condition", "title", "has_dots"),
    [
        ("x >= 100", "infinitely many points", True),
        ("x = 2y", "infinitely many points", True),
        ("x = 3 and y = 4", "1 point", True),
        ("false", "0 points", False),
        ("0 <= x, y < 1000000000", "1,000,000,000,000,000,000 points", False),
    ],
)
def test_unbounded_flat_empty_and_large_sets(condition, title, has_dots):
    (axes,) = plot.draw_set(isl.Set(f"{{ [x, y] : {condition} }}")).axes
    assert (axes.get_title(), any(dots(axes))) == (title, has_dots)


def test_each_piece_has_its_own_formula_in_the_legend():
    (axes,) = plot.draw_pieces(isl.Set(MINIMUM), (0, 6, 0, 5)).axes
    labels = [text.get_text() for text in axes.get_legend().get_texts()]
    shown = {(n, m): {"N": n, "M": m}[label] for label, part in zip(labels, dots(axes), strict=True) for n, m in part}
    assert shown == {(n, m): min(n, m) for n in range(1, 7) for m in range(1, 6)}


def test_the_cones_shown_add_up_to_the_vertex_cone():
    whole, *terms = plot.draw_cone(isl.Set(TRIANGLE), (Fraction(30, 11), Fraction(70, 11))).axes
    assert whole.get_title().startswith("index 44 at (30/11, 70/11)")

    def series(rays):
        """The integral of e^<(3, 10), p> over a cone, on which those with a line count 0."""
        (a, b), (c, d) = rays
        return Fraction(abs(a * d - b * c), (3 * a + 10 * b) * (3 * c + 10 * d))

    def rays(axes):
        return [[round(end - start) for end, start in zip(arrow.xy, arrow.xyann, strict=True)] for arrow in axes.texts]

    signs = [1 if axes.get_title().startswith("+") else -1 for axes in terms]
    assert -1 in signs
    assert sum(sign * series(rays(axes)) for sign, axes in zip(signs, terms, strict=True)) == series(rays(whole))


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        (["[N] -> { [i] -> [j] : 0 <= j <= i < N }", "--kind", "set", "-p", "N=5"], "a.png", b"\x89PNG"),
        (["[K] -> { [i, j] -> K * i : 0 <= i <= j }", "-p", "K=3", "--window", "-2:5,0:9"], "a.SVG", b"<?xml"),
    ],
)
def test_the_command_writes_the_same_file_each_time(arguments, name, start, tmp_path):
    versions = set()
    for _ in range(2):
        assert main(["plot", *arguments, "-o", str(tmp_path / name)]) == 0
        versions.add((tmp_path / name).read_bytes())
    (picture,) = versions
    assert picture.startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["{ [x] : 0 <= x < 3 }"], "2 dimensions"),
        (["[N] -> { [x, y] : 0 <= x, y < N }"], "-p"),
        (["{ A[x, y]; B[x, y] }"], "one space"),
        ([TRIANGLE, "--vertex", "1,1"], "not one of the vertices"),
        ([TRIANGLE, "--window", "5:0,0:5"], "smaller number"),
        ([TRIANGLE, "--window", "5"], "--window takes"),
        ([TRIANGLE, "-o", "a.gif"], ".png or .svg"),
        (["{ [x, y] : x >= 0 }", "--kind", "cone"], "has none"),
        (["{ [x, y] : 0 <= x - 1000000000000000000000, y <= 3 }"], "too large"),
    ],
)
def test_refusals_write_nothing(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["plot", "-o", "a.png", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_the_extra_is_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert main(["plot", TRIANGLE, "-o", str(tmp_path / "a.png")]) == 2
    assert "pip install '.[plot]'" in capsys.readouterr().err
