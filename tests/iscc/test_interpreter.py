import itertools
import random

import islpy as isl
import pytest

from barvinok_isl import ParseError, Polytope
from barvinok_isl.iscc import Interpreter, statements

PRELUDE = """S := [n] -> { [i] : 0 <= i < n }; M := { [i] -> [i + 1] : 0 <= i < 5 }; T := { [i] -> [i] };"""


def printed(script, **options):
    texts = []
    session = Interpreter(lambda text, value: texts.append(text), **options)
    for statement in statements((PRELUDE + script).split("\n")):
        session.run(statement, "f")
    return "".join(texts).strip()


@pytest.mark.parametrize(
    ("script", "text"),
    [
        ("1 + 2 * 3;", "9"),
        ("10 -2 - 3;", "5"),
        ("False + True; False * True;", "True\nFalse"),
        ('print "a;#" + 1 + (S = S);', '"a;#1True"'),
        ("typeof card S; typeof M; typeof { };", '"piecewise quasipolynomial"\n"map"\n"set"'),
        ("card(S);", "[n] -> { n : n > 0 }"),
        ("card S @ [n] -> { : 0 <= n <= 2 };", "[n] -> { 1 : n = 1; 2 : n = 2 }"),
        ("card { [i] : i >= 0 }; card { };", "{ infty }\n{  }"),
        ("sum { [[i] -> [j]] -> j : 0 <= j <= i };", "{ [i] -> (1/2 * i + 1/2 * i^2) : i >= 0 }"),
        ("ub card S; (ub card S)[1];", "([n] -> { max(n) : n > 0 }, True)\nTrue"),
        ("lb { [i] -> i * i : 1 <= i <= 5 };", "({ min(1) }, True)"),
        ("ub [n] -> { [i] -> infty : 0 <= i < n };", "([n] -> { max(infty) : n > 0 }, True)"),
        ("{ [i] -> max(i, 2) }({ [3] });", "({ max(3) }, True)"),
        ("{ [i] -> max(infty) : i > 3; [i] -> max(i) : i <= 3 }({ [0:3] });", "({ max(3) }, True)"),
        ("{ [i] -> max(infty) : i > 3; [i] -> max(i) : i <= 3 }({ [0:4] }) @ { : };", "{ infty }"),
        ("scan { [i] : 0 <= i < 2 };", "{ [i = 1]; [i = 0] }"),
        ("vertices { [i] : 0 <= i <= 2 };", "({ [(2)] }, { [(0)] })"),
        ("lattice_width { [i, j] : i, j >= 0 and 2i + 3j <= 7 };", "{ 7/3 }"),
        ("lattice_width { [i, j] : 0 <= 5i - 3j <= 2 and 0 <= i <= 100 };", "{ 2 }"),
        ("P := 2 3 # a segment\n1 1 0\n1 -1 4\n; card P;", "{ 5 }"),
        ("P := 2\n1 3\n0 1 0\n1 3\n0 1 -7; card P;", "{ 2 }"),
        ("codegen [n] -> { A[i] -> [-i] : 0 <= i < n };", "for (int c0 = -n + 1; c0 <= 0; c0 += 1)\n  A(-c0);"),
        ("codegen { A[i] -> [i] : 0 <= i < 2 } using { [i] -> unroll[x] };", "{\n  A(0);\n  A(1);\n}"),
        ("solutions coefficients { [i] : 0 <= i <= 3 };", "{ rat: [i] : 0 <= i <= 3 }"),
        (";; # nothing", ""),
    ],
)
def test_what_is_printed(script, text):
    assert printed(script) == text


@pytest.mark.parametrize(
    "claim",
    [
        "M^-2 = { [i] -> [i - 2] : 2 <= i <= 5 }",
        "M^+ = { [i] -> [j] : 0 <= i < j <= 5 }",
        "dom M^-1 = ran M",
        "M . M = M(M)",
        "(M after { [i] -> [2i] }) = { [i] -> [2i + 1] : 0 <= i <= 2 }",
        "M(S) = [n] -> { [i] : 1 <= i <= min(n, 5) }",
        "M + { } = M",
        "M ->* { [1] } = (M * { [0] })",
        "M ->- { [1] } = (M - { [0] })",
        "(S % [n] -> { : n = 2 }) = { [0:1] }",
        "M * [n] -> { : n = 2 } = [n] -> { [i] -> [i + 1] : n = 2 and 0 <= i < 5 }",
        "S >= sample S",
        "dom M > { [1] }",
        "(S << S) = [n] -> { [i] -> [j] : 0 <= i < j < n }",
        "(M >>= M) = { [i] -> [j] : 0 <= j <= i < 5 }",
        "unwrap (S cross S) = (S -> S)",
        "deltas M = { [1] }",
        "params S = [n] -> { : n > 0 }",
        "poly { [0]; [3] } = { [0:3] }",
        "card S - card S == { }",
        "2 * card S == (card S + card S)",
        "card S * card S == [n] -> { n^2 : n > 0 }",
        "{ [i] -> i }(S) == [n] -> { 1/2 * n^2 - 1/2 * n : n > 0 }",
        "M . { [i] -> i^2 } == { [i] -> (i + 1)^2 : 0 <= i < 5 }",
        "{ [i] -> i } + { [j] -> j } = { [k] -> 2k }",
        "{ [i] -> floor(i/2) + floor((i + 1)/2) } = { [i] -> i }",
        "{ [i] -> i : 0 <= i <= 1 } = { [i] -> i^2 : 0 <= i <= 1 }",
        "card [n] -> { [i] : 0 <= 2i < n } == [n] -> { n - floor(n/2) : n >= 0 }",
        "{ [i] -> infty : i > 0; [i] -> 1 : i = 0 } = { [i] -> infty : i > 0; [i] -> i + 1 : -1 <= i <= 0 }",
        "{ [i] -> infty : i > 0 } = { [i] -> infty : i > 1; [i] -> 1 : i = 1 } = False",
        "{ [i] -> i : 0 <= i <= 2 } = { [i] -> i^2 : 0 <= i <= 2 } = False",
        "(last M before { [i] -> [i] : 0 <= i < 9 } under T)[0] = M",
        "any { [i] -> [0] : 0 <= i < 3 } before { [2] -> [0] } under T = { [0:1] -> [2] }",
        "any { [1] -> [0] } last { [0] -> [0] } before { [2] -> [0] } under T = { [0:1] -> [2] }",
        "map (schedule S respecting M minimizing M) = T",
    ],
)
def test_claims(claim):
    assert printed(f"{claim};") == "True"


@pytest.mark.parametrize(
    "bound",
    [
        "ub [n] -> { [j] -> j - j * floor(j/3) : 0 <= j <= n - 2 }",
        "[n] -> { max((n - 2) * (7 - n) * 1/3, 5/6 * (n - 2)) : n >= 2 }",
        "[n] -> { max((n - 2) * (7 - n) * 1/3) : n >= 2 } . [n] -> { max(5/6 * (n - 2)) : n >= 2 }",
        "{ [j, f] -> max(j - j * f) }([n] -> { [j, floor(j/3)] : 0 <= j <= n - 2 })",
    ],
)
def test_a_polynomial_that_is_larger_by_less_than_one_is_kept(bound):
    assert printed(f"({bound}) @ [n] -> {{ : n = 3 }};") == "[n] -> { 4/3 : n = 3 }"


def test_nested_floors_keep_their_values():
    def value(i, j):
        return (i + 2 * ((j + 3 * i) // 7)) // 5 + (j + 3 * ((i + j) // 5)) // 7

    f = "{ [i, j] -> floor((i + 2 * floor((j + 3i)/7))/5) + floor((j + 3 * floor((i + j)/5))/7) }"
    box = "{ [i, j] : 0 <= i, j <= 9 }"
    found = isl.PwQPolynomial(printed(f"f := {f}; coalesce ((f * {box}) + f * f % {box}) @ {box};"))
    for i, j in itertools.product(range(10), repeat=2):
        assert found.eval(isl.Set(f"{{ [{i}, {j}] }}").sample_point()).to_python() == 2 * value(i, j) ** 2


@pytest.mark.parametrize(
    ("script", "line", "reason"),
    [
        ("\nassert(S = { });", 2, "assertion failed"),
        ("assert 1;", 1, "takes a boolean, not a value"),
        ("\n\nvolume S;", 3, "'volume' is neither a variable nor an operation"),
        ("S\n. S;", 2, "'.' is not defined on a set and a set"),
        ("ran S;", 1, "'ran' is not defined on a set"),
        ("card {\n[i] : i < };", 2, "unexpected '}'"),
        ("card { [i] : i > 0;\n", 1, "never closed"),
        ("card S", 1, "does not end with ';'"),
        ("S S;", 1, "expected an operator or ';', found 'S'"),
        ("card;", 1, "expected a set"),
        ("last M under T;", 1, "expected 'before', found 'under'"),
        ("card := 1;", 1, "cannot name a variable"),
        ("(M^+)[2];", 1, "no entry 2"),
        ("M^0;", 1, "must not be 0"),
        ("scan S;", 1, "infinitely many"),
        ("card S @ { : };", 1, "gives no value to n"),
        ("card { rat: [i] : 0 <= 2i <= 1 };", 1, "rational points"),
        ("lattice_width S;", 1, "lattice_width is not supported for a set with parameters"),
        ("P := 2 3\n1 1 0\n1 -1;", 3, "should have 3 entries"),
        ('read "no such file";', 1, "cannot read no such file"),
        ("(" * 500 + "1" + ")" * 500 + ";", 1, "nested more than"),
    ],
)
def test_errors_name_line_and_cause(script, line, reason):
    with pytest.raises(ParseError, match=reason) as caught:
        printed(script)
    assert (caught.value.source, caught.value.line) == ("f", line)


def test_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "more").write_text("U := card S;\n")
    (tmp_path / "bad").write_text("1;\nx;")
    (tmp_path / "loop").write_text('source "loop";')
    assert printed('source "more"; write "u" U; U = read "u";') == "True"
    assert printed('write "t" schedule S respecting M minimizing M; map read "t" = T;') == "True"
    with pytest.raises(ParseError, match="bad:2: 'x'"):
        printed('source "bad";')
    with pytest.raises(ParseError, match="nested more than"):
        printed('source "loop";')
    for script in ('source "more";', 'read "u";', 'write "v" 1;', 'parse_file "k.c";'):
        with pytest.raises(ParseError, match="--no-io"):
            printed(script, may_use_files=False)
    assert not (tmp_path / "v").exists()


def test_parse_file(tmp_path):
    (tmp_path / "k.c").write_text(
        "void f(int n, float *A, float *B) {\n for (int i = 0; i < n; i++) { A[i] = B[i]; B[i + 1] = A[i]; } }"
    )
    script = f"""P := parse_file "{tmp_path / "k.c"}";
        P[0] = [n] -> {{ S_0[i] : 0 <= i < n; S_1[i] : 0 <= i < n }};
        P[1] = P[2];
        map P[4] = {{ S_0[i] -> [i, 0]; S_1[i] -> [i, 1] }};
        Flow := [n] -> {{ S_0[i] -> S_1[i] : 0 <= i < n; S_1[i] -> S_0[i + 1] : 0 <= i < n - 1 }};
        last P[1] before P[3] under P[4] = Flow;
        P[2] . P[3]^-1 * (map P[4] << map P[4]) = Flow;"""
    assert printed(script).split() == ["True"] * 5


def statements_in(tmp_path, body):
    (tmp_path / "k.c").write_text(f"void f(float *A) {{\n{body}\n}}")
    return isl.UnionSet(printed(f'(parse_file "{tmp_path / "k.c"}")[0];'))


@pytest.mark.filterwarnings("error")
def test_parse_file_names_statements_by_their_labels(tmp_path):
    body = """Init: /* first; Not: this */
        A[0] = A[1] > 0 ? A[2] : A[3];
        Loop: for (int i = 0; i < 4; i++)
            if (i > 0) S1: A[i] = 1; else Other: A[i]++;
        A[5] = 2;"""
    assert statements_in(tmp_path, body) == isl.UnionSet("{ Init[]; S1[1:3]; Other[0]; S_3[] }")


@pytest.mark.parametrize(
    ("body", "reason"),
    [("A[0] = 0; T: A[1] = 1;", "k.c:2: the label T is not used"), ("A[0] = 0;\nS_0: A[1] = 1;", "two statements")],
)
def test_a_label_that_is_not_used_gets_a_warning(tmp_path, body, reason):
    with pytest.warns(UserWarning, match=reason):
        assert statements_in(tmp_path, body) == isl.UnionSet("{ S_0[]; S_1[] }")


@pytest.mark.parametrize("seed", range(15))
def test_lattice_width_against_all_short_directions(seed):
    generator = random.Random(seed)
    corners = [(generator.randint(-4, 4), generator.randint(-4, 4)) for _ in range(4)]
    directions = [pair for pair in itertools.product(range(-8, 9), repeat=2) if any(pair)]
    heights = [[a * x + b * y for x, y in corners] for a, b in directions]
    width = min(max(each) - min(each) for each in heights)
    assert printed(f"lattice_width {Polytope.from_vertices(corners).to_isl()} = {{ {width} }};") == "True"
