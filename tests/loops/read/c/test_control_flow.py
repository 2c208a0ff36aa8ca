"""The domains of C statements against counters in the same code, and the code that must be refused."""

from pathlib import Path

import pytest
from support.counters import enumerated, run_c
from support.random_nests import C_MACROS, CNests

from barvinok_isl import ParseError, loops

KERNELS = Path(__file__).parent / "kernels"
POINTS = [(0, 0), (1, 1), (5, 3), (2, 9), (37, 70), (-3, 4), (7, -2)]
HEADERS = C_MACROS + "#include <assert.h>\n#include <stdint.h>\n"
DECLARATIONS = """\
#define SAFE_MIN(a, b) ({ __typeof__(a) a_ = (a); __typeof__(b) b_ = (b); a_ < b_ ? a_ : b_; })
enum { FIRST = 2, SECOND, TILE = 2 * SECOND };
static const int WIDTH = TILE + 1;
typedef unsigned short small;
int limit, table[100];
static inline int least(int a, int b) { if (a < b) return a; else return b; }
static long down(long a, long b) { long q = a / b; return a % b < 0 ? q - 1 : q; }
static void shrink(void) { limit--; }
static void fail(void) { exit(1); }
static int peek(void) { return limit; }
"""


def function(name, body, types="int n, int m"):
    """`body` has | between its lines."""
    lines = "\n".join(line.strip() for line in body.replace("||", "\0").split("|")).replace("\0", "||")
    head = f"void {name}({types}) {{\nlong s; int i, j, k, lb, ub;\n"
    return f"{head}#pragma scop\n{lines}\n#pragma endscop\n}}\n"


ACCEPTED = {
    "steps": "for (i = n; i > -m; i -= 3) | for (j = 0; n >= j; j = 2 + j) | s++;",
    "truncation": "for (i = -n; i < m / 2; ++i) | if (i % 3 == -1 || i / 4 == -1 || i % -5 == 2) | s++;",
    "else chain": "for (i = 0; i < n; i++) | if (!(i < m) && i) | s++; | else if (i % 2) | s--; | else | s = 0;",
    "not equal": "for (i = 0; i != n; i++) | s++;",
    "stops at the first failure": "for (i = 0; i < n && i % 7 != 5; i++) | s++;",
    "fails at once": "for (i = 0; i > 2 && i < n; i++) | s++; | for (i = 0; i < 3 || i < m; i++) | s++;",
    "remainder loop": "for (i = 0; i + 3 < n; i += 4) | s++; | for (; i < n; i++) | s++; | if (i == 5) | s++;",
    "iterator after an inner loop": "for (i = 0; i < n; i++) { | for (j = i; j < m; j += 2) ; | if (j > m) | s++; | }",
    "temporaries": """lb = max(ceild(n - 9, 4), 0); | ub = min(floord(n + m, 4), n); | #pragma omp parallel for
        | for (i = lb; i <= ub; i++) { | int lbv = max(4 * i, 1), ubv = min(4 * i + 3, m); | #pragma ivdep
        | for (j = lbv; j <= ubv; j++) | s++; | }""",
    "temporary set in branches": "if (n > m) | ub = n; | else | ub = 2 * m; | for (i = 0; i < ub; i++) | s++;",
    "temporary updated": "ub = n; | ub += 2; | k = ub = ub * 2; | for (i = 0; i < k; i++) | s++;",
    "functions as bounds": "for (i = down(-n, 3); i < least(n, SAFE_MIN(m, 20)); i++) | s++;",
    "constants": """for (i = FIRST; i < WIDTH * n + sizeof table / sizeof table[0] * 0 + 'a' - 0x5a - 07; i += TILE)
        | s++;""",
    "continue": """for (i = 0; i < n; i++) { | if (i % 3 == 0) | continue; | s++;
        | if (i > m) { | continue; | } | s--; | }""",
    "early return": "if (n < m) | return; | for (i = 0; i < n; i++) | s++;",
    "shadowing": "for (i = 0; i < n; i++) { | int n = i + 1; | for (int i = 0; i < n; i++) | s++; | }",
    "two iterators": "for (i = 0, j = n; i < j; i++, j -= 2) | if (j > m) | s++;",
    "unsigned countdown": "for (size_t u = n; u-- > 0;) | s++; | for (unsigned u = m - 1; u < m; u--) | s++;",
    "signed countdown": "for (i = n; i-- > 2;) | s++; | if (i == 1) | s++;",
    "unsigned difference": "for (unsigned u = 0; u < n; u++) | if (u - 3 < 2 || u - 1 > m) | s++;",
    "negative against unsigned": "for (i = -2; i < 5u; i++) | s++; | for (i = -2; i < 5l; i++) | s++;",
    "narrow types": "for (i = 0; i < (uint8_t) (7 * n); i++) | s++; | for (small h = n - 2; h > 65530; h++) | s++;",
    "signed char": "for (i = 0; i < 10 * n; i++) | if ((signed char) i < 0) | s++;",
    "bits": "for (i = -n; i < (1 << 4); i++) | if ((i & 4) && (i >> 3) < m && ~i != 4) | s++;",
    "doubles that are whole": "for (i = 0; i < 1e2 && i <= floor(n / 2.0) && i < (int) (m / 3.); i++) | s++;",
    "do once": "do { | s++; | } while (0); | assert(n > -5);",
    "harmless calls": "for (i = 0; i < n; i++) { | peek(); | }",
    "iterator written in the body": "for (i = 0; i < n; i++) { | s++; | i += 2; | }",
    "iterator written in a subscript": "for (i = 0; i < n; i++) | table[i++] = 0;",
    "parameter written": "n = n / 2; | for (i = 0; i < n; i++) | n--; | for (i = 0; i < m--; i++) | s++;",
    "bound that grows": "k = 0; | for (i = 0; i < n; i++) { | for (j = 0; j < k; j++) | s++; | k++; | }",
    "bit flips": "for (i = -n; i < m; i++) | if ((i ^ 1) > 3) | s++;",
    "declarations": "for (i = 0; i < n; i++) { | double x; | double y = 0, z = 1; | int pair[2] = {i, 1}; | ; | }",
}


@pytest.fixture(scope="module")
def counted(tmp_path_factory):
    """All accepted bodies in one file, run at the points that their contexts allow."""
    source = (
        HEADERS + DECLARATIONS + "".join(function(f"f{number}", body) for number, body in enumerate(ACCEPTED.values()))
    )
    cases = []
    for number, name in enumerate(ACCEPTED):
        nest = loops.from_c_source(source, function=f"f{number}")
        cases += [(name, f"f{number}({n}, {m})", enumerated(nest, {"n": n, "m": m})) for n, m in POINTS]
    cases = [case for case in cases if case[2] is not None]
    runs = run_c(tmp_path_factory.mktemp("accepted"), source, [call for _, call, _ in cases])
    return [(name, ours, theirs) for (name, _, ours), theirs in zip(cases, runs, strict=True)]


@pytest.mark.parametrize("name", ACCEPTED)
def test_agrees_with_counters(counted, name):
    pairs = [(ours, theirs) for case, ours, theirs in counted if case == name]
    assert len(pairs) >= 5
    assert any(theirs for _, theirs in pairs)
    assert [ours for ours, _ in pairs] == [theirs for _, theirs in pairs]


def test_random_nests_agree_with_counters(tmp_path):
    seeds, points = range(12), [(5, 3), (0, 0), (2, 7)]
    source = C_MACROS + "".join(CNests(seed).function(f"f{seed}") for seed in seeds)
    nest = loops.from_c_source(source)
    calls = ["; ".join(f"f{seed}({n}, {m})" for seed in seeds) for n, m in points]
    assert [enumerated(nest, {"n": n, "m": m}) for n, m in points] == run_c(tmp_path, source, calls)


@pytest.mark.parametrize("defines", [[], ["FIXED_BOUNDS", "N=9"], ["VARIABLE_ROWS", "SINGLE"]])
def test_benchmark_style(tmp_path, defines):
    nest = loops.from_c(KERNELS / "medley.c", include_dirs=[KERNELS / "utilities"], defines=defines)
    assert nest.parameters == (() if "FIXED_BOUNDS" in defines else ("n", "m"))
    assert nest.arrays["B"].element_size == (4 if "SINGLE" in defines else 8)
    flags = [f"-I{KERNELS}", f"-I{KERNELS / 'utilities'}", *(f"-D{define}" for define in defines)]
    expected = run_c(tmp_path, (KERNELS / "medley.c").read_text(), ["run(8, 11)"], flags)
    assert [enumerated(nest, {"n": 8, "m": 11})] == expected


def test_unsigned_bound_wraps_at_zero():
    nest = loops.from_c_source(function("f", "for (unsigned u = 0; u < n - 1; u++) | s++;", "unsigned n"))
    assert list(enumerated(nest, {"n": 0}).values()) == [2**32 - 1]
    assert list(enumerated(nest, {"n": 3}).values()) == [2]
    assert enumerated(nest, {"n": -1}) is None


@pytest.mark.parametrize(
    ("header", "types", "inside", "outside"),
    [
        ("for (i = 0; i != n; i += 2)", "int n", 6, 7),
        ("for (unsigned u = 0; u <= n; u++)", "unsigned n", 2**32 - 2, 2**32 - 1),
        ("for (unsigned char c = 0; c < n; c++)", "int n", 255, 256),
        ("for (unsigned long u = 0; u < n; u++)", "int n", 0, -1),
    ],
)
def test_values_for_which_a_loop_overflows_are_outside_the_context(header, types, inside, outside):
    nest = loops.from_c_source(function("f", f"{header} | s++;", types))
    assert not nest.context.is_disjoint(
        nest.context.read_from_str(nest.context.get_ctx(), f"[n] -> {{ : n = {inside} }}")
    )
    assert enumerated(nest, {"n": outside}) is None


LOOP = "for (i = 0; i < n; i++)"
REFUSED = [
    (f"{LOOP} | for (j = 0; j < table[i]; j++) | s++;", 2, "reads array table"),
    (f"{LOOP} {{ | for (j = 0; j < (ub = table[i]); j++) | s++; | }}", 2, "ub is set on line .* reads array"),
    ("again: s++; | if (table[0]) | goto again;", 3, "goto again leads backwards"),
    (f"{LOOP} | for (i = 0; i < m; i++) | s++;", 1, "i is written"),
    (f"int *p = &n; | {LOOP} | *p = table[i];", 2, "n is written"),
    ("void (*g)(void) = shrink; | for (i = 0; i < limit; i++) | g();", 2, "limit is written"),
    ("if (m) | ub = 1; | for (j = 0; j < ub; j++) | s++;", 3, "ub may be read before it is set"),
    ("ub = 0; | if (table[0]) | ub = 5; | for (j = 0; j < ub; j++) | s++;", 4, "ub is set under a condition on data"),
    ("ub = 0; | s = table[0] && (ub = 5); | for (j = 0; j < ub; j++) | s++;", 3, "inside a conditional"),
    (f"{LOOP} | fail();", 2, "every run ends in the call to fail"),
    (f'{LOOP} | __asm__ volatile("nop");', 2, "inline assembly"),
    ("for (i = 1; i < n; i *= 2) | s++;", 1, "does not advance by a constant.*give values"),
    ("for (i = 0; i < n / 2.0; i++) | s++;", 1, "floating-point division"),
    ("for (i = 0; i < (float) n; i++) | s++;", 1, "not an integer"),
    ("for (double x = 0; x < n; x++) | s++;", 1, "x is not an integer"),
    ("for (i = 0; i < rand(); i++) | s++;", 1, "a call to the external function rand"),
    ("volatile int v = 3; | for (i = 0; i < v; i++) | s++;", 2, "volatile"),
    ("for (;;) | s++;", 1, "never ends"),
    ("for (i = 0; i < n; i--) | s++;", 1, "never ends"),
    ("for (i = 0; i < n; j++) | s++;", 1, "never ends"),
    ("for (i = 0; i < n; i += 0) | s++;", 1, "never ends"),
    ("for (unsigned u = 9; u >= 0; u--) | s++;", 1, "never ends"),
    ("for (unsigned char c = 0; c < 300; c++) | s++;", 1, "never ends"),
    ("continue;", 1, "outside the region"),
]


@pytest.mark.parametrize(("body", "line", "reason"), REFUSED)
def test_refused_with_file_line_and_reason(body, line, reason):
    source = DECLARATIONS + function("f", body)
    with pytest.raises(ParseError, match=reason) as refusal:
        loops.from_c_source(source, "kernel.c")
    assert refusal.value.source == "kernel.c"
    assert refusal.value.line == source.split("\n").index("#pragma scop") + 1 + line
