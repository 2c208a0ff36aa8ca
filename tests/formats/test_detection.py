import re

import pytest
from support.format_samples import SAMPLES, assert_reads_as, assert_refused, nest_of

from barvinok_isl import InputError, formats
from barvinok_isl.formats.detection import detect

pytestmark = pytest.mark.filterwarnings("error")

CUBE = "4 3\n1 1 0\n1 -1 0\n1 0 1\n1 0 -1\n"
POLYLIB_SQUARE = "4 4\n1 1 0 0\n1 -1 0 9\n1 0 1 0\n1 0 -1 9\n"
AS_SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "latin-1 comment": lambda text: ("# r\u00e9sum\u00e9\n" + text).encode("latin-1"),
    "title": lambda text: ("Results of 3 runs\n\n" + text).encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "tabs": lambda text: re.sub(r"(?<=\d) +(?=[-\d])", "\t", text).encode(),
    "code fence": lambda text: f"```text\n{text}```\n".encode(),
    "typography": lambda text: re.sub(r" -(?= ?\d)", "\u00a0\u2212", text).encode(),
    "keyword case": lambda text: re.sub(
        r"linearity|nonnegative|begin|end\b|amb_space|symbolic|domain|<body>|statements", lambda m: m[0].upper(), text
    ).encode(),
}


@pytest.mark.parametrize("format", [format for format in SAMPLES if format != "latte-vrep"])
def test_the_content_decides(format):
    assert detect(SAMPLES[format].read_text(), "data.txt") == format


@pytest.mark.parametrize("change", AS_SAVED)
@pytest.mark.parametrize("format", SAMPLES)
def test_files_as_people_save_them(format, change, tmp_path):
    path = tmp_path / SAMPLES[format].name
    path.write_bytes(AS_SAVED[change](SAMPLES[format].read_text()))
    assert formats.read(path).is_equal(formats.read(SAMPLES[format], format))


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("void f(int n, float *x) { while (n--) *x++ = 0; }", "c"),
        ("def f(n):\n    while (n > 0):\n        n -= 1; m = n\n", "python"),
        ("void f(int n) {\n  for (int i = 0; i < n; i++) g();\n}", "c"),
        ("#pragma scop\nx = 1;\n#pragma endscop", "c"),
        ("import numpy\n\ndef f(n):\n    pass", "python"),
        ("for i in numba.prange(9):\n    a[i] = 0", "python"),
        ("func.func @f(%n: index) {\n  return\n}", "mlir"),
        ('"builtin.module"() ({\n}) : () -> ()', "mlir"),
        ("// for (i = 0; i < 9; i++)\n#map = affine_map<(d0) -> (d0)>\nmodule {\n}", "mlir"),
        ("# for (i = 0; i < 9; i++)\n{ [i] : 0 <= i < 9 }", "isl"),
    ],
)
def test_sources(text, format):
    assert detect(text, None) == format


@pytest.mark.parametrize(
    ("text", "source", "language"),
    [
        ("void f() {}", "k.cpp", "C++"),
        ("#include <vector>\nvoid f() { for (;;); }", None, "C++"),
        ("void f() {}", "k.cu", "CUDA"),
        ("__global__ void f() {\n for (;;); }", None, "CUDA"),
        ("x = 1", "k.F90", "Fortran"),
        ("do i = 1, n\n  a(i) = 0\nend do", None, "Fortran"),
    ],
)
def test_other_languages_are_refused_by_name(text, source, language):
    with pytest.raises(InputError, match=re.escape(f"{language} is not supported")):
        formats.read_string(text, None, source)


def test_sources_go_to_their_front_ends(tmp_path):
    (tmp_path / "include").mkdir()
    (tmp_path / "include" / "size.h").write_text("#define END (2 * N)")
    loop = "void {}(int *a) {{ for (int i = 0; i < END; i += {}) a[i] = 0; }}\n"
    (tmp_path / "k.c").write_text('#include "size.h"\n' + loop.format("f", 1) + loop.format("g", 2))
    nest = formats.read_nest(tmp_path / "k.c", include_dirs=[tmp_path / "include"], defines=["N=5"], function="g")
    assert nest.statements[0].domain.count_val().to_python() == 5
    assert_reads_as("for i in range(n):\n    a[i] = 0", "[n] -> { S0[i] : 0 <= i < n }")
    with pytest.raises(InputError, match="only C, Python and MLIR sources have functions"):
        formats.read_nest(SAMPLES["pet"], function="g")


@pytest.mark.parametrize("width", [2, 4, 8])
@pytest.mark.parametrize("format", ["pet", "schedule", "jscop"])
def test_indentation_turned_into_tabs(format, width):
    text = SAMPLES[format].read_text()
    tabbed = re.sub(r"(?m)^ +", lambda spaces: spaces[0].replace(" " * width, "\t"), text)
    for found, expected in zip(nest_of(tabbed).statements, nest_of(text).statements, strict=True):
        assert found.schedule.is_equal(expected.schedule)
        assert len(found.accesses or ()) == len(expected.accesses or ())


def test_a_tab_whose_width_changes_the_tree_is_refused():
    text = 'domain: "{ S[0:3] }"\nchild:\n  mark: a\n  child:\n    mark: b\n\tpermutable: 1\n'
    assert_refused(text, 6, "indented with a tab")


def test_a_child_beside_a_sequence_is_not_dropped():
    text = 'domain: "{ S[0:3] }"\nchild:\n  sequence:\n  - filter: "{ S[i] }"\n  child:\n    mark: a\n'
    assert_refused(text, 5, "belongs to a filter")


def test_an_isl_file_may_hold_any_object():
    assert str(formats.read_string("A map\n[n] ->\n{ [i] -> [n] }")) == "[n] -> { [i] -> [n] }"
    assert_refused("title\n{ [i] :\n i < }", 3, "unexpected '}'")


@pytest.mark.parametrize("source", ["cross.vrep", "cross.vrep.latte", "cross_vrep.latte", "VREP-cross.txt"])
def test_a_name_marks_vertices(source):
    assert_reads_as(CUBE, "{ [-1:1, 0]; [0, -1:1] }", source=source)


def test_a_name_or_a_format_settles_a_bare_matrix():
    assert_reads_as(CUBE, "{ [-1:1, -1:1] }", source="cube.hrep.latte")
    assert_reads_as(CUBE, "{ [-1:1, -1:1] }", "LattE", "cube.vrep")
    assert_reads_as(POLYLIB_SQUARE, "{ [0:9, 0:9] }", source="square.polylib")


def test_a_matrix_that_makes_no_sense_otherwise_is_latte():
    assert_reads_as("3 3\n1 -1 -1\n0 1 0\n0 0 1", "{ [x, y] : x, y >= 0 and x + y <= 1 }")


def test_the_size_may_take_two_lines():
    assert_reads_as("2\n2\n7 -1\n0 1", "{ [0:7] }")


def test_the_suffix_ext_marks_a_bare_matrix_as_vertices():
    assert_reads_as("3 3\n1 0 0\n1 5 0\n1 0 5", "{ [x, y] : x, y >= 0 and x + y <= 5 }", source="triangle.ext.lat")


def test_a_latte_file_may_break_its_line_inside_the_size():
    assert_reads_as("2\n2 7 -1\n0 1", "{ [0:7] }", source="segment.latte")


@pytest.mark.parametrize("text", ["1 3\n0 0 1\n", "1 5\n0 0 0 0 1\n"])
def test_the_text_that_isl_writes_for_an_empty_basic_set(text):
    with pytest.warns(UserWarning, match="read as PolyLib constraints"):
        assert formats.read_string(text).is_empty()


def test_a_choice_between_readings_is_never_silent():
    with pytest.warns(UserWarning, match="f:1: read as LattE inequalities; use --from latte-vrep"):
        assert_reads_as(CUBE, "{ [-1:1, -1:1] }")
    with pytest.warns(UserWarning, match="f:1: read as PolyLib constraints"):
        assert_reads_as(POLYLIB_SQUARE, "{ [0:9, 0:9] }")
    assert_refused("# a triangle\n3 3\n1 0 0\n1 5 0\n1 0 5", 2, "ambiguous; use --from latte .*latte-vrep")


@pytest.mark.parametrize("text", [CUBE, "4 3\n1 1 0 1 -1\n0 1 0 1 1 0 -1"])
def test_the_suffix_latte_does_not_rule_out_vertices(text):
    with pytest.warns(UserWarning, match="read as LattE inequalities; use --from latte-vrep for LattE vertices$"):
        assert_reads_as(text, "{ [-1:1, -1:1] }", source="cube.latte")
    with pytest.raises(InputError, match="ambiguous"):
        formats.read_string("3 3\n1 0 0\n1 5 0\n1 0 5", source="triangle.latte")


@pytest.mark.parametrize(
    "script", ["S := { [0:9] };\ncard S;", "card [n] -> { [i] : 0 <= i < n }; # n\n", "P :=\n1 3\n1 1 0\n;\nP;"]
)
def test_a_script_is_pointed_to_iscc(script):
    assert_refused(script, None, "this is an iscc script; run it with 'barvinok-isl iscc")


def test_an_empty_polylib_polytope_is_not_taken_for_latte():
    with pytest.raises(InputError, match="ambiguous"):
        formats.read_string("4 4\n1 1 0 -5\n1 -1 0 3\n1 0 1 0\n1 0 -1 9", source="empty.in")


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("\n# nothing\n", None, "nothing to read"),
        ("\nDear reader", 2, "cannot tell the format"),
        ("SCoP\nC", 1, "ScopLib"),
        ("OpenScop\nC\nCONTEXT\n0 2", 1, "early draft"),
    ],
)
def test_what_has_no_format(text, line, reason):
    assert_refused(text, line, reason)


def test_an_unknown_format_lists_the_known():
    with pytest.raises(InputError, match=r"unknown format 'lp'.*latte-vrep"):
        formats.read_string("", "lp")
