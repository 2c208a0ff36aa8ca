"""C as applications write it: what is exact, what is a bound, and what is unknown."""

import os
import shutil

import pytest
from support.counters import evaluate

import barvinok_isl as bi
from barvinok_isl import InputError, ParseError, loops

EACH = "for (int i = 0; i < n; i++)"
PRODUCT = """void f(int m, int n, int k, float *A, float *B, float *C) {
  for (int i = 0; i < m; i++) for (int j = 0; j < n; j++) for (int p = 0; p < k; p++)
    C[i * n + j] += A[i * k + p] * B[p * n + j];
}"""


def report(body, params=None, declared="int n, float *x, float *y", before=""):
    nest = loops.from_c_source(f"{before}\nvoid f({declared}) {{ {body} }}", function="f", params=params)
    return loops.analyze(nest, params, budget=None)


def shown(quantity):
    return quantity.value if quantity.exact else f"<= {quantity.value}"


def test_a_flat_product_has_its_footprint_without_values_or_conditions():
    nest = loops.from_c_source(PRODUCT)
    assert nest.context.plain_is_universe()
    assert evaluate(loops.analyze(nest, budget=None).bytes.formula, m=3, n=5, k=7) == 4 * (21 + 35 + 15)
    assert [access.array for access in nest.statements[0].accesses] == ["C", "A", "B", "C"]


def test_values_give_real_lines_and_keep_the_formulas():
    values = {"m": 3, "n": 5, "k": 7}
    found = loops.analyze(loops.from_c_source(PRODUCT, params=values), values, budget=None)
    assert (found.arrays["B"].cache_lines.value, found.flops.value) == (3, 210)
    assert evaluate(found.flops.formula, m=10, n=10, k=10) == 2000


def test_the_condition_of_a_stride_is_stated_and_binds_neither_values_nor_the_domain():
    source = f"void f(int n, int k, int step, float *x) {{ {EACH} for (int j = 0; j < k; j++) x[i * step + j] = 0; }}"
    nest, overlapping = loops.from_c_source(source), {"n": 10, "k": 3, "step": 2}
    assert "step >= k" in str(loops.analyze(nest, budget=None))
    assert loops.analyze(nest, overlapping, budget=None).arrays["x"].elements.value == 21
    assert bi.count(nest.domain, {"n": 10, "k": 3}) == 30


def test_a_product_in_a_bound_is_multiplied_out():
    nest = loops.from_c_source("void f(int n, int m, float *x) { for (int i = 0; i < n * m; i++) x[i] = 0; }")
    assert nest.parameters == ("n", "m")
    assert evaluate(loops.analyze(nest, budget=None).executions.formula, n=6, m=7) == 42
    assert loops.analyze(nest, {"n": -2, "m": -3}, budget=None).executions.value == 6
    with pytest.raises(ParseError, match="give values"):
        _ = nest.domain


def test_a_bound_is_no_set_of_instances():
    with pytest.raises(ParseError, match="no exact set of instances"):
        _ = report(f"{EACH} if (x[i] > 0) y[i] = 0;").nest.domain


def test_a_loop_on_data_leaves_the_rest_exact():
    body = f"{EACH} {{ y[i] = 0; for (int j = row[i]; j < row[i + 1]; j++) y[i] += x[j]; }}"
    found = report(body, {"n": 9}, "int n, int *row, float *x, float *y")
    assert (found.statements["S0"].value, shown(found.arrays["y"].elements)) == (9, 9)
    assert found.executions.value is found.flops.value is found.arrays["x"].reads.value is None
    assert "reads array row" in found.flops.note or "j is" in found.flops.note
    assert sum(line.startswith("x ") for line in str(found).splitlines()) == 1


def test_data_that_cancel_leave_the_trips_exact():
    found = report(
        f"{EACH} {{ int s = at[i]; for (int j = s; j < s + 4; j++) x[j]++; }}", {"n": 5}, "int n, int *at, float *x"
    )
    assert (shown(found.arrays["x"].writes), shown(found.arrays["x"].elements)) == (20, "<= 20")


def test_an_indirect_subscript_is_bounded_by_its_array():
    found = report(f"{EACH} bins[key[i]]++;", {"n": 1000}, "int n, int *key", "int bins[16];")
    assert (shown(found.arrays["bins"].elements), shown(found.arrays["bins"].writes)) == ("<= 16", 1000)
    assert (shown(found.operations), shown(found.flops)) == (1000, 0)


@pytest.mark.parametrize(
    ("body", "operations"),
    [
        ("int at = 8 * i + 1; int next = at + 1; y[next] = 2 * x[at];", 1),
        ("y[(long) i * 8] = *(float *) ((char *) x + 4 * i);", 0),
        ("int at = 8 * i; y[at] = at;", 1),
        ("int total = x[i] + 1; if (total > 3) y[i] = 0;", 1),
    ],
)
def test_arithmetic_that_only_steers_is_not_counted(body, operations):
    assert shown(report(f"{EACH} {{ {body} }}", {"n": 1}).operations) == operations


@pytest.mark.parametrize(
    ("before", "size"),
    [
        ("typedef struct { char c; double d; short s[3]; } T;", 24),
        ("typedef union { char c[5]; int i; } T;", 8),
        ("struct in { short a, b; }; typedef struct { struct in p[3]; char z; } T;", 14),
        ("typedef _Float16 T;", 2),
        ("typedef float T __attribute__((vector_size(8 * sizeof(float))));", 32),
        ("typedef struct __attribute__((packed)) { char c; int i; } T;", None),
        ("typedef struct { char c; int i; } __attribute__((aligned(64))) T;", None),
        ("#pragma pack(1)\ntypedef struct { char c; int i; } T;", None),
        ("typedef struct { int a : 3, b : 5; } T;", None),
    ],
)
def test_element_sizes_are_right_or_unknown(before, size):
    found = report(f"{EACH} p[i] = q[i];", {"n": 10}, "int n, T *p, T *q", before)
    assert (found.arrays["p"].elements.value, found.bytes.value) == (10, size and 20 * size)


def test_intrinsics_count_their_lanes_or_are_unknown():
    before = """typedef float V __attribute__((vector_size(32)));
    V _mm256_loadu_ps(const float *), _mm256_fmadd_ps(V, V, V), _mm256_dp_ps(V, V, int);
    void _mm256_storeu_ps(float *, V);"""
    body = "for (int i = 0; i < n; i += 8) {{ V a = _mm256_loadu_ps(x + i); _mm256_storeu_ps(y + i, {}); }}"
    found = report(body.format("_mm256_fmadd_ps(a, a, a * a)"), {"n": 32}, before=before)
    assert (found.flops.value, found.arrays["x"].reads.value, found.arrays["y"].elements.value) == (96, 32, 32)
    assert "_mm256_dp_ps" in report(body.format("_mm256_dp_ps(a, a, 1)"), {"n": 32}, before=before).operations.note


def test_members_and_integers_behind_pointers_are_parameters():
    before = "struct size { int rows; }; struct model { struct size size; float *w, **table; };"
    body = "struct size *s = &m->size; for (int i = 0; i < s->rows; i++) for (int j = 0; j < *n; j++)"
    found = report(f"{body} m->w[i] += m->table[i][j];", {"m_size_rows": 3, "n": 4}, "struct model *m, int *n", before)
    assert {name: counts.elements.value for name, counts in found.arrays.items()} == {"m_w": 3, "m_table": 12}


def test_rows_that_point_into_another_array_are_not_taken_for_their_own():
    found = report(f"float *rows[4]; {EACH} rows[i] = x + 2 * i; {EACH} rows[i][1] = 0;", {"n": 4})
    assert shown(found.arrays["x"].writes) == "<= 4"


def test_a_list_and_a_recursion_end():
    before = "struct node { struct node *left, *right; float v; }; float sum(struct node *t) { return sum(t->left); }"
    found = report(
        f"{EACH} {{ t->v = 0; t = i % 2 ? t->left : t->right; }} y[0] = sum(t);",
        {"n": 4},
        "int n, struct node *t, float *y",
        before,
    )
    assert found.arrays["y"].writes.value == 1
    assert "sum, which cannot be followed" in found.operations.note


def test_error_exits_narrow_the_context():
    before = "#include <assert.h>\nvoid xerbla_(const char *, int *);"
    body = 'int info = 0; if (n > 99) info = 1; if (info) { xerbla_("f", &info); return; }'
    body += f" assert(n > 1); {EACH} x[i] = 0;"
    nest = report(body, before=before).nest
    assert nest.context == nest.context.read_from_str(nest.context.get_ctx(), "[n] -> { : 2 <= n <= 99 }")
    with pytest.raises(InputError, match="the values given lead to the call to xerbla_"):
        report(body, {"n": 100}, before=before)


def test_any_integer_argument_takes_a_value():
    found = report(f"{EACH} x[i * n] = 0;", {"n": 3, "unused": 1, "e": 2}, "int n, long unused, enum { A } e, float *x")
    assert found.arrays["x"].elements.value == 3


def test_a_relative_compiler_is_found_from_where_we_run(tmp_path, monkeypatch):
    for folder in ("tools", "src"):
        (tmp_path / folder).mkdir()
    (tmp_path / "tools/mycc").write_text(f'#!/bin/sh\nexec {shutil.which("cc")} -DSIZE=7 "$@"\n')
    (tmp_path / "tools/mycc").chmod(0o755)
    (tmp_path / "src/k.c").write_text("void f(int *x) { for (int i = 0; i < SIZE; i++) x[i] = 0; }")
    monkeypatch.chdir(tmp_path)
    for chosen, path in (("tools/mycc", os.environ["PATH"]), ("mycc -O0", f"tools{os.pathsep}{os.environ['PATH']}")):
        monkeypatch.setenv("CC", chosen)
        monkeypatch.setenv("PATH", path)
        assert bi.count(loops.from_c("src/k.c").domain) == 7


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ("absent-cc", "no such program"),
        ('cc "-O', "not a command"),
        ("true", "does not preprocess"),
        ("false", "status 1"),
    ],
)
def test_a_faulty_compiler_is_named(monkeypatch, chosen, message):
    monkeypatch.setenv("CC", chosen)
    with pytest.raises(InputError, match=message):
        loops.from_c_source(PRODUCT)


@pytest.mark.parametrize("columns", [30, 60, 120])
def test_the_table_fits_the_terminal_and_does_not_command_it(monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    text = str(report(f'{EACH} for (int j = i; j < 9; j++) y["\x1b[2J\x07"[0]] += x[i + 2 * j];', {"n": 5}))
    assert max(map(len, text.splitlines())) <= columns
    assert text.replace("\n", "").isprintable()


def test_a_scalar_that_is_passed_on_may_be_the_start_of_an_array():
    found = report(f"*x = 0; {EACH} use(x);", {"n": 5}, before="void use(float *);")
    assert found.arrays["x"].elements.value is None and found.bytes.value is None


@pytest.mark.parametrize(
    "body",
    [
        "s->n += 2; for (int i = 0; i < s->n; i++) s->d[i] = 0;",
        "for (int i = 0; i < 9; i++) if (i < s->n + 2) s->d[i] = 0; s->n = 0;",
        "int last = s->n + 2; for (s->n = 0; s->n < last; s->n++) s->d[s->n] = 0;",
    ],
)
def test_an_integer_behind_a_pointer_that_control_reads_is_a_scalar(body):
    found = report(body, {"s_n": 5}, "struct list *s", "struct list { int n; float *d; };")
    assert {name: counts.writes.value for name, counts in found.arrays.items()} == {"s_d": 7}


@pytest.mark.parametrize(
    ("initial", "elements"),
    [("{{1, n}, x}", 4), ("{.d = x, .range = {.end = n}}", 5), ("{.range = {2, n + 2}, x}", 5)],
)
def test_the_members_in_an_initialiser_are_followed(initial, elements):
    before = "struct view { struct { int start, end; } range; float *d; int shift; };"
    body = f"struct view v = {initial}; for (int i = v.range.start; i < v.range.end; i++) v.d[i + v.shift] = 0;"
    found = report(body, {"n": 5}, before=before)
    assert {name: shown(counts.elements) for name, counts in found.arrays.items()} == {"x": elements}


def test_the_pointers_in_an_initialised_table_are_followed():
    found = report(f"float *both[] = {{x, y}}; {EACH} both[i % 2][i] = 0;", {"n": 6})
    assert [shown(found.arrays[name].writes) for name in "xy"] == ["<= 6", "<= 6"]


def test_a_start_that_data_give_is_named_as_the_cause():
    with pytest.raises(ParseError, match="reads array x"):
        report("for (unsigned long e = x[0]; e < n; e++) y[e] = 0;")


@pytest.mark.parametrize(
    "setup",
    [
        "float *p = y; memcpy(&p, &x, sizeof p);",
        "struct { float *d; } a, b; a.d = x; b.d = y; memcpy(&b, &a, sizeof a); float *p = b.d;",
    ],
)
def test_a_pointer_that_is_copied_as_bytes_leaves_nothing_exact(setup):
    found = report(f"{setup} {EACH} p[i] = x[0];", {"n": 6}, before="#include <string.h>")
    assert (found.arrays["x"].writes.value, shown(found.arrays["y"].writes)) == (None, "<= 6")


@pytest.mark.parametrize("use", ["u.number += 4; u.reals[i] = x[0];", "u.integers[i + 1] = x[0];"])
def test_the_members_of_a_union_share_a_pointer(use):
    found = report(
        f"union {{ float *reals; int *integers; long number; }} u; u.reals = x; {EACH} {{ {use} }}", {"n": 6}
    )
    assert (shown(found.arrays["x"].writes), shown(found.arrays["x"].elements)) == (6, "<= 7")


def test_structures_that_are_copied_and_opened_are_counted_by_members():
    before = "typedef struct { float re, im; } pair; pair turned(pair p) { pair q = {-p.im, p.re}; return q; }"
    found = report(f"{EACH} {{ z[i] = turned(z[i + 1]); z[0].re += 1; }}", {"n": 6}, "int n, pair *z", before)
    numbers = {name: [*map(shown, (each.reads, each.writes, each.elements))] for name, each in found.arrays.items()}
    assert numbers == {"z_re": [12, 12, 7], "z_im": [6, 6, 7]}
    assert (shown(found.flops), shown(found.bytes)) == (12, 56)


def test_no_level_of_a_recursion_passes_for_all_of_it():
    clear = "void clear(float *v, int k) { v[k] = 0; if (k) clear(v, k - 1); }"
    found = report(f"{EACH} clear(x, i);", {"n": 6}, before=clear)
    assert [statement.text for statement in found.nest.statements] == ["clear(x, i)"]
    assert "outermost call" in " ".join(report(f"{EACH} x[i] = 0; if (n) f(n - 1, x, y);").notes)


def test_an_unsigned_product_is_counted_down_without_values():
    body = "unsigned left = (unsigned) rows * columns; while (left > 0) { *x++ = 0; left--; }"
    found = report(body, declared="unsigned short rows, unsigned short columns, float *x")
    assert evaluate(found.arrays["x"].writes.formula, rows=6, columns=7) == 42


@pytest.mark.parametrize(
    ("declared", "body"),
    [("int n, float &sum", f"{EACH} sum += i;"), ("int n", f"{EACH} std::abs(i);"), ("", "for (int v : all) v = 0;")],
)
def test_cpp_is_named_where_it_cannot_be_parsed(declared, body):
    with pytest.raises(ParseError, match=r"looks like C\+\+"):
        report(body, declared=declared)


def test_a_loop_that_only_data_end_says_so():
    with pytest.raises(ParseError, match=r"nothing bounds the trips of this loop.*reads array x"):
        report("for (int i = 0;; i++) {\n if (x[i] > 0) break; }")
