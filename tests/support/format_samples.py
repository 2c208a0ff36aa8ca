"""One file of each format, and assertions on what a text is read as."""

from pathlib import Path

import islpy as isl
import pytest

from barvinok_isl import ParseError, formats

_TESTS = Path(__file__).parents[1]
_OWN, _EXAMPLES = _TESTS / "formats" / "samples", _TESTS.parent / "examples" / "files"

SAMPLES = {
    "isl": _OWN / "triangle.isl",
    "latte": _EXAMPLES / "knapsack.latte",
    "latte-vrep": _OWN / "triangle.vrep",
    "cdd": _OWN / "triangle.ine",
    "polylib": _EXAMPLES / "band.polylib",
    "normaliz": _EXAMPLES / "coins.in",
    "openscop": _EXAMPLES / "matvec.scop",
    "cloog": _OWN / "matvec.cloog",
    "jscop": _OWN / "matvec.jscop",
    "pet": _OWN / "matvec.yaml",
    "schedule": _OWN / "matvec.st",
}


def edited(format, *replacements):
    """The text of a sample with each old part, which must be there, replaced once by the new part after it."""
    text = SAMPLES[format].read_text()
    for old, new in zip(replacements[::2], replacements[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def nest_of(text, format=None):
    return formats.load_nest(text, format, "f")


def assert_reads_as(text, expected, format=None, source="f"):
    found = formats.read_string(text, format, source)
    assert found.is_equal(type(found)(expected)), found


def assert_refused(text, line, reason, format=None):
    with pytest.raises(ParseError, match=reason) as caught:
        formats.read_string(text, format, "f")
    assert (caught.value.source, caught.value.line) == ("f", line)


def assert_same_map(found, expected):
    assert isl.UnionMap(str(found)).is_equal(isl.UnionMap(expected)), found
