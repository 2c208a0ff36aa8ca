"""C files as people have them: headers, extensions, encodings, and the choice of what to count."""

import islpy as isl
import pytest
from support.counters import enumerated

from barvinok_isl import InputError, LimitError, ParseError, loops

LOOP = "for (int i = 0; i < n; i++)"


def counts(source, function=None, **values):
    return enumerated(loops.from_c_source(source, function=function), values)


def test_a_statement_is_on_the_line_where_it_starts():
    source = """#define SWAP(a, b) t = a; \\
        a = b; b = t
    void f(int n, double *x, double (*y)[4]) {
      unsigned long
        k = 0, l =
          1;
      double t;
      SWAP(x[0],
           x[1]); x[2] = 0;
      /* a comment
         of two lines */ (
        *y)[0] = 1;
      ++
        k;
      if (n) (void)
        k; else
        x[0]
          = 2;
      x[1] = \\
        3; x[2] = 4;
    }"""
    lines = [statement.line for statement in loops.from_c_source(source).statements]
    assert lines == [4, 8, 8, 8, 9, 11, 13, 15, 17, 19, 20]


def test_system_headers_and_gnu_extensions():
    headers = "assert complex ctype errno float inttypes limits math pthread signal stdarg stdatomic stdbool stddef"
    headers += " stdint stdio stdlib string sys/time sys/types time unistd"
    source = "#define _GNU_SOURCE\n" + "".join(f"#include <{name}.h>\n" for name in headers.split())
    source += """typedef float lanes __attribute__((vector_size(16)));
    int other(int x) { switch (x) { case 1 ... 3: return x ?: 1; } __label__ done; done: return 0; }
    __attribute__((noinline)) static void f(const ssize_t n, int32_t *__restrict__ x, lanes *v, double complex *z) {
    #pragma scop
      for (register int64_t i = 0; i < n && i < CHAR_BIT; i++) {
        bool odd __attribute__((unused)) = isnan(creal(z[i])) || isdigit(x[i]) || errno;
        v[i] = v[i] * 2;
      }
    #pragma endscop
    }"""
    nest = loops.from_c_source(source)
    assert list(enumerated(nest, {"n": 100}).values()) == [8, 8]
    assert [nest.arrays[name].element_size for name in "xzv"] == [4, 16, 16]


def test_old_style_definition():
    assert counts(f"void f(n, x)\nint n; double x[];\n{{ {LOOP} x[i] = 0; }}", n=4) == {3: 4}


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("#pragma scop\ns = 0;\nfor (i = 0; i < n; i++)\n  s += a[i];\n#pragma endscop\n", {2: 1, 4: 9}),
        ("S1(0);\nif (n >= 1) {\n for (c1=ceild(n,4);c1<=min(floord(n,2),7);c1++) {\n S2(c1);\n}}", {1: 1, 4: 2}),
        ("int t1;\nfor (t1 = 0; t1 < n; t1++)\n  a[t1] = 0;", {3: 9}),
    ],
)
def test_statements_outside_any_function(source, expected):
    assert counts(source, n=9) == expected


def test_choice_of_function():
    source = f"void f(int n) {{ {LOOP} n + 1; }}\nint g(int n) {{ int s = 0; {LOOP} s++; return s; }}\nint h();"
    assert counts(source, "g", n=5) == {2: 6}
    assert counts(source.replace(f"{LOOP} n + 1;", ""), n=5) == {2: 6}
    with pytest.raises(ParseError, match=r"--function or function=: f, g"):
        counts(source)
    with pytest.raises(InputError, match="no function h; it defines: f, g"):
        counts(source, "h")


def region(code):
    return f"\n#pragma scop\n{code}\n#pragma endscop\n"


def test_values_settled_before_the_region():
    nest = loops.from_c_source(
        "int main(int k) { int size = 10, half = k / 2, read, later = 1; later++; scanf(0, &read);"
        + region("for (int i = 0; i < size + half + read + later; i++) k + 1;")
        + "}"
    )
    assert nest.parameters == ("k", "read", "later")
    assert nest.spare["size"] == 10
    assert enumerated(nest, {"k": 7, "read": 100, "later": 1000}) == {3: 1113}


def test_a_region_inside_a_loop_has_the_outer_iterator_as_a_parameter():
    source = "void f(int *x) { for (int n = 0; x[n]; n++) {" + region(f"{LOOP} x[i] = 1;") + "} }"
    assert counts(source, n=6) == {3: 6}


def test_a_variable_changed_between_regions_is_a_new_parameter():
    twice = "void f(int n, int *x) {" + region(f"{LOOP} x[i] = 1;") + "{}" + region(f"{LOOP} x[i] = 2;") + "}"
    assert loops.from_c_source(twice).parameters == ("n",)
    assert loops.from_c_source(twice.replace("{}", "n = x[0];")).parameters == ("n", "n_2")


def test_names_that_isl_reserves():
    nest = loops.from_c_source("void f(int max, int mod) { for (int and = mod; and < max; and++) max + 1; }")
    assert nest.parameters == ("max_", "mod_")
    assert isl.UnionSet(str(nest.domain)) == nest.domain


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings_of_sources_and_headers(tmp_path, encoding, newline):
    (tmp_path / "include").mkdir()
    files = {
        "k.c": '/* Müller */\n#include "own.h"\nvoid f(int n) {\n\tfor (int i = 0; i < LAST; i++)\n\t\tn + 1;\n}',
        "own.h": "// déjà\n#pragma once\n#include <sizes.h>\n#define LAST \\\n  (n + MARGIN)",
        "include/sizes.h": '// ½\n#include "deeper.h"\n',
        "include/deeper.h": "#define MARGIN (SCALE * 3)\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding, newline=newline)
    nest = loops.from_c(tmp_path / "k.c", include_dirs=[tmp_path / "include"], defines={"SCALE": 2})
    assert enumerated(nest, {"n": 1}) == {5: 7}


def test_a_refusal_in_a_header_names_the_header(tmp_path):
    (tmp_path / "body.h").write_text("\nvoid f(int n) {\n while (1) n--; }\n")
    (tmp_path / "k.c").write_text('#include "body.h"\n')
    with pytest.raises(ParseError, match=r"body\.h:3: the loop never ends"):
        loops.from_c(tmp_path / "k.c")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\n#include <absent.h>", "k.c:2: cannot find the header absent.h; give its folder with -I"),
        ("#error no size", "k.c:1: #error no size"),
        ("void f() {\n x = ;\n}", "k.c:2: cannot parse this as C near ';'"),
        ("void f() {\n real x = 1;\n}", "k.c:2: .* if real is a type or a macro"),
        ("void f() {\n x = 1;", "k.c:1: this '{' is never closed"),
        ("void f() {\n#pragma scop\n}", "k.c:2: #pragma scop without #pragma endscop"),
        ("void f() {\n#pragma scop\nif (1) {\n#pragma endscop\n}}", "k.c:2: .* whole statements"),
        ("int x;", "no function and no #pragma scop"),
    ],
)
def test_faulty_files(source, message):
    with pytest.raises(ParseError, match=message):
        loops.from_c_source(source, "k.c")


@pytest.mark.parametrize("expression", ["(" * 10_000 + "1" + ")" * 10_000, "-" + " -" * 10_000 + "1"])
def test_deep_nesting_is_refused_by_name(expression):
    with pytest.raises(LimitError, match=r"nest"):
        loops.from_c_source(f"void f(int x) {{ x = {expression}; }}")


def test_a_long_chain_of_temporaries():
    assert counts("void f(int m) { int n = m;\n" + "n++;" * 1500 + f"\n{LOOP} m + 1; }}", m=2)[3] == 1502


@pytest.mark.parametrize(
    ("code", "unplaced"),
    [
        ("x[i * i] = y[i];", {"x"}),
        ("x[i] = y[index[i]];", {"y"}),
        ("*(x + i + 1) = *y + A[i][2];", set()),
        ("*x++ = y[i];", set()),
        ("{ double *row = A[i]; row[0] = x[i]; }", set()),
        ("use(x, y[i], &index[i]);", {"x", "index"}),
        ("p[i].a = p[i].b + p->data[i];", set()),
        ("p[i + 1] = p[i], p[i].a = 0;", {"p", "p_a"}),
        ("touch(), x[i] = global[i];", {"global"}),
    ],
)
def test_only_arrays_that_cannot_be_followed_lose_their_relations(code, unplaced):
    nest = loops.from_c_source(f"""struct pair {{ double a, b, *data; }}; double global[9];
        void touch(void) {{ global[0] = 1; touch(); }}
        void f(int n, double *x, double y[], double A[n][n], int *index, struct pair *p) {{ {LOOP} {code} }}""")
    accesses = [access for statement in nest.statements for access in statement.accesses]
    assert {access.array for access in accesses if access.relation is None} == unplaced
    assert all(access.reason for access in accesses if access.relation is None)
    assert enumerated(nest, {"n": 5})[3] % 5 == 0
