import itertools
import sys
from fractions import Fraction
from xml.etree import ElementTree

import islpy as isl
import pytest

from barvinok_isl import plot
from barvinok_isl.cli import main
from barvinok_isl.plot.canvas import GREY
from barvinok_isl.text.parse import parse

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


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("[A, K, C] -> { A * K + C : 0 <= A <= K + C }", lambda a, c: 4 * a + c if 0 <= a <= 4 + c else 0),
        ("[K] -> { S[i, j] -> K * i : 0 <= i <= j }", lambda i, j: 4 * i if 0 <= i <= j else 0),
        (
            "[i, K] -> { [j] -> floor((j + K) / 3) : j < i; [j] -> K : j >= i }",
            lambda i, j: (j + 4) // 3 if j < i else 4,
        ),
        (
            "[A, K, C] -> { floor((A + 2 * floor((K + 3C) / 7)) / 5) + floor((C + 3 * floor((A + K) / 5)) / 7) }",
            lambda a, c: (a + 2 * ((4 + 3 * c) // 7)) // 5 + (c + 3 * ((a + 4) // 5)) // 7,
        ),
    ],
)
def test_a_quasi_polynomial_keeps_its_values_when_a_parameter_is_fixed(text, value):
    fixed = plot.with_parameters(parse(text), {"K": 4})
    places = [(kind, i) for kind in (isl.dim_type.param, isl.dim_type.set) for i in range(fixed.domain().dim(kind))]
    for coordinates in itertools.product(range(-3, 12), repeat=2):
        point = isl.Point.zero(fixed.get_domain_space())
        for place, coordinate in zip(places, coordinates, strict=True):
            point = point.set_coordinate_val(*place, coordinate)
        assert fixed.eval(point).to_python() == value(*coordinates)


def test_the_pieces_drawn_are_those_at_the_fixed_parameter():
    fixed = plot.with_parameters(parse("[K] -> { [i, j] -> K * i : 1 <= i <= j <= K }"), {"K": 3})
    (axes,) = plot.draw_pieces(fixed).axes
    assert dots(axes) == [{(i, j) for j in range(4) for i in range(1, j + 1)}]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("i", "j")
    assert [label.get_text() for label in axes.get_legend().get_texts()] == ["3*i"]


def test_control_characters_in_names_do_not_reach_an_svg(tmp_path):
    points = isl.Set("{ [0:3, 0:3] }").set_dim_name(isl.dim_type.set, 0, "a\x1b[2J-->")
    plot.save(plot.draw_set(points), str(tmp_path / "set.svg"), "svg")
    assert "\x1b" not in (tmp_path / "set.svg").read_text()
    assert ElementTree.parse(tmp_path / "set.svg").getroot().tag.endswith("svg")
