"""The formats that hold loop nests. All their samples describe the same triangular product."""

import islpy as isl
import pytest
from support.format_samples import SAMPLES, assert_reads_as, assert_refused, assert_same_map, edited, nest_of

from barvinok_isl import InputError, LimitError, formats

DOMAINS = "[N] -> { S1[i] : 0 <= i < N; S2[i, j] : 0 <= j <= i < N }"
ORDER = "[N] -> { S1[i] -> S2[k, j] : 0 <= i <= k < N and 0 <= j <= k }"


def bounded_schedule(statement):
    schedule = statement.schedule.intersect_domain(statement.domain)
    for position in range(schedule.dim(isl.dim_type.out), 6):
        schedule = schedule.add_dims(isl.dim_type.out, 1).fix_val(isl.dim_type.out, position, isl.Val(0))
    return schedule


def earlier(first, second):
    return bounded_schedule(first).lex_lt_map(bounded_schedule(second))


@pytest.mark.parametrize("format", ["openscop", "cloog", "jscop", "pet", "schedule"])
def test_domains_context_and_order(format):
    nest = formats.read_nest(SAMPLES[format])
    assert formats.read(SAMPLES[format]).is_equal(isl.UnionSet(DOMAINS))
    assert nest.context.is_equal(isl.Set("[N] -> { : N >= 0 }"))
    assert [statement.name for statement in nest.statements] == ["S1", "S2"]
    assert_same_map(earlier(*nest.statements), ORDER)


@pytest.mark.parametrize("format", ["openscop", "jscop", "pet"])
def test_accesses(format):
    update = formats.read_nest(SAMPLES[format]).statements[1]
    inside = "0 <= j <= i < N"
    reads = "; ".join(f"S2[i, j] -> {element} : {inside}" for element in ("y[i]", "L[i, j]", "x[j]"))
    assert_same_map(update.reads, f"[N] -> {{ {reads} }}")
    assert_same_map(update.writes, f"[N] -> {{ S2[i, j] -> y[i] : {inside} }}")
    assert all(access.certain for access in update.accesses)


@pytest.mark.parametrize("format", ["jscop", "pet"])
def test_arrays(format):
    arrays = formats.read_nest(SAMPLES[format]).arrays
    assert (arrays["x"].shape, arrays["x"].element_size, arrays["L"].element_size) == ((1024,), 4, 8)
    assert arrays["L"].shape[0] is None
    assert arrays["L"].shape[1].is_equal(isl.PwAff("[N] -> { [(N)] }"))


def test_a_polytope_is_no_nest():
    with pytest.raises(InputError, match="read as latte, which holds no loop nest"):
        formats.read_nest(SAMPLES["latte"])


def test_openscop_unions_and_local_dimensions():
    parts = "2\n3 5 1 0 1 1\n0 1 -2 0 0\n1 1 0 0 0\n1 -1 0 1 -1\n1 4 1 0 0 1\n0 1 0 -3"
    text = edited("openscop", "2 4 1 0 0 1\n1  1  0  0\n1 -1  1 -1", parts)
    expected = isl.Set("[N] -> { S1[i] : (0 <= i < N and i mod 2 = 0) or i = 3 }")
    assert nest_of(text).statements[0].domain.is_equal(expected)


def test_openscop_scops_run_in_order_and_keep_their_contexts():
    nest = nest_of(edited("openscop") + edited("openscop", "1  1  0     ", "1  1  -5    "))
    assert [statement.name for statement in nest.statements] == ["S1", "S2", "S3", "S4"]
    assert nest.statements[2].domain.is_equal(isl.Set("[N] -> { S3[i] : 0 <= i < N and N >= 5 }"))
    assert earlier(nest.statements[2], nest.statements[1]).is_empty()
    assert nest.domain.intersect_params(isl.Set("[N] -> { : N = 1 }")).n_set() == 2


def test_an_openscop_statement_without_relations_never_runs():
    text = "<OpenScop>\nC\nCONTEXT\n0 3 0 0 0 1\n0\n1\n0\n0\n</OpenScop>"
    assert formats.read_string(text).is_empty()


def test_openscop_bodies_and_missing_names():
    text = edited(
        "openscop",
        *("1\n<strings>\nN\n</strings>", "0"),
        *("<body>\n1\ni\ny[i] = 0;\n</body>", "<extbody>\n1\n0 4\n1\nrow\ny[row] = a<b>c;\n</extbody>"),
        *("WRITE", "MAY_WRITE"),
        *("3\n1 y\n", "2\n"),
    )
    first = nest_of(text).statements[0]
    assert str(first.domain) == "[P1] -> { S1[row] : 0 <= row < P1 }"
    assert first.text == "y[row] = a<b>c;"
    assert [(access.array, access.write, access.certain) for access in first.accesses] == [("A1", True, False)]


def test_openscop_iterators_are_no_arrays():
    text = edited(
        "openscop", "2 7 2 2 0 1\n0 -1  0  0  0  0  3        # x\n0  0 -1  0  1  0  0", "1 6 1 2 0 1\n0 -1 0 0 0 3"
    )
    assert [access.array for access in nest_of(text).statements[1].accesses] == ["y", "y", "L", "x"]
    assert [access.array for access in nest_of(text.replace("3 x", "3 j")).statements[1].accesses] == ["y", "y", "L"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("f\n0 3\n0\n1\n2\n1 4\n0 1 -1 0\n1 4\n0 1 0 -7\n0 0 0\n0\n0", "[M] -> { S1[M]; S1[7] }"),
        ("c\n2\n1 3\n0 1 -1\n1 3\n0 1 -4\n0\n1\n0 3\n0 0 0", "[M] -> { S1[] : M = 1 or M = 4 }"),
        ("c\n0 2\n0\n1\n1 4 1 0 1 0\n0 1 -3 0\n0 0 0\n0\n0", "{ S1[i] : i mod 3 = 0 }"),
        (
            "c\n[n] -> { : n > 2 }\n0\n1\n[n] -> { [i] :\n0 <= i < n }\n0 0 0\n0\n1\n[n] -> { [i] -> [-i] }\n0",
            "[n] -> { S1[i] : 0 <= i < n and n > 2 }",
        ),
    ],
)
def test_cloog_unions_local_dimensions_and_isl_text(text, expected):
    assert_reads_as(text, expected)


def test_jscop_subscripts_that_polly_widened():
    text = edited("jscop", "x[i1]", "x[o]", "L[i0, i1]", "L[i0, o] : 0 <= o < N")
    _, row, whole, _ = nest_of(text).statements[1].accesses
    assert (row.certain, whole.relation, whole.array) == (False, None, "x")


def test_pet_lines_and_operations():
    statements = formats.read_nest(SAMPLES["pet"]).statements
    assert [(statement.line, statement.operations) for statement in statements] == [(4, 0), (6, 2)]


def pet_statement(expression, domain="{ S[i] : 0 <= i < 9 }"):
    arrays = "arrays:\n- extent: '{ A[i, j] : 0 <= i < 9 and 0 <= j < 4 }'\n"
    return f"{arrays}statements:\n- line: 3\n  domain: '{domain}'\n  body: {expression}\n"


def pet_read(index, more=""):
    return f"{{type: access, index: '{{ {index} }}', read: 1, write: 0{more}}}"


def test_pet_conditions_guard_their_arms():
    arms = f"{pet_read('S[i] -> a[(i)]')}, {{type: op, operation: +, arguments: [{{type: int}}, {{type: int}}]}}"
    template = f"{{type: op, operation: '?:', arguments: [CONDITION, {arms}]}}"
    affine = template.replace("CONDITION", pet_read("S[i] -> [((1) : i > 5; (0) : i <= 5)]"))
    (statement,) = nest_of(pet_statement(affine)).statements
    assert_same_map(statement.reads, "{ S[i] -> a[i] : 5 < i < 9 }")
    assert statement.branches[0].guard.is_equal(isl.Set("{ S[0:5] }"))
    (statement,) = nest_of(pet_statement(template.replace("CONDITION", pet_read("S[i] -> c[]")))).statements
    assert [(access.array, access.certain) for access in statement.accesses] == [("c", True), ("a", False)]
    assert (statement.operations, statement.branches[0].certain) == (0, False)


def test_pet_slices_fields_and_data_dependent_subscripts():
    nested = pet_read("[S[i] -> [k]] -> B[(k)]", f", arguments: [{pet_read('S[i] -> s_f[s[(i)] -> f[]]')}]")
    call = f"{{type: call, arguments: [{pet_read('S[i] -> A[(i)]')}, {nested}]}}"
    (statement,) = nest_of(pet_statement(call)).statements
    assert_same_map(statement.reads, "{ S[i] -> A[i, 0:3] : 0 <= i < 9; S[i] -> s_f[i] : 0 <= i < 9 }")
    assert [access.array for access in statement.accesses if access.relation is None] == ["B"]


def test_pet_assume_is_no_statement():
    assert nest_of(pet_statement("{type: expression, expr: {type: op, operation: assume}}")).statements == ()


def test_schedule_tree_filters_expansions_and_equal_names():
    text = """{ domain: "{ G[0:1]; S[0:9]; S[0, 0] }", child: { set: [
        { filter: "{ G[g] }", child: { contraction: "{ A[i] -> G[floor(i/4)] }",
                                       expansion: "{ G[g] -> A[i] : 4g <= i < 4g + 4 }", child: leaf } },
        { filter: "{ S[i] : i < 3; S[i, j] }" },
        { filter: "{ S[i] : i > 7 }", child: { schedule: "[{ S[i] -> [(-i)] }, { S[i] -> [(2)] }]" } } ] } }"""
    assert_reads_as(text, "{ A[0:7]; S[0:2]; S[8:9]; S_[0, 0] }")
    assert_same_map(
        nest_of(text).statements[1].schedule, "{ S[i] -> [1, 0, 0] : 0 <= i < 3; S[i] -> [2, -i, 2] : 8 <= i <= 9 }"
    )


def test_deep_nesting_is_refused():
    with pytest.raises(LimitError, match=r"f:1: the depth of nesting"):
        formats.read_string('{"statements": ' + "[" * 500, source="f")


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        (edited("openscop", "1 -1  1 -1\n", ""), 23, "expected row 2 of 2 of the DOMAIN relation"),
        (edited("openscop", "2 4 1 0 0 1", "1 4 1 0 0 1"), 23, "expected DOMAIN, SCATTERING"),
        (edited("openscop", "2 4 1 0 0 1", "2 4 2 0 0 1"), 21, "do not add up to its 4 columns"),
        (edited("openscop", "2 4 1 0 0 1", "2 4 2 0 0 0"), 21, "should have 1 parameters"),
        (edited("openscop", "2                          # st", "1 # st"), 40, "past its declared number of statements"),
        (edited("openscop", "N\n</strings>", "N M\n</strings>"), 15, "1 parameters, but 2 names"),
        (edited("openscop", "</body>", ""), 34, "<body> is never closed"),
        (edited("openscop", "</OpenScop>", ""), 80, "the file ends before"),
        (edited("openscop", "0 -1  0  0  0  1  ", "0 -1  0  1  0  1  "), 30, "one array's number"),
        (edited("cloog", "2 4\n", "1 4\n"), 14, "expected the line '0 0 0'"),
        (edited("cloog", "\n2\n\n", "\n3\n\n"), 27, "the domain of statement 3"),
        (edited("cloog", "1\nN\n", "1\n"), 8, "expected 1 parameter name"),
        (edited("cloog", "2\n3 7", "1\n3 7"), 27, "as many scattering functions"),
        (edited("jscop", "i0 < N and", "i0 < M and"), 24, "in 'domain': unknown name 'M'"),
        (edited("jscop", '"domain"', '"range"'), 9, "has no 'domain'"),
        (edited("jscop", "S1[i0] -> y", "S1[i0, i1] -> y"), 11, "2 input dimensions, but S1 has 1"),
        (edited("jscop", '"S1",', '"S1"'), 15, "not well formed"),
        (edited("jscop", "S2[i0, i1] :", "S1[i0, i1] :"), 17, "two statements are named S1"),
        (pet_statement("{type: call}", "{ [S_3[i] -> [1]] }"), 5, r"S_3 \(source line 3\) has a data-dependent domain"),
        (edited("pet") * 2, 69, "'start' is given twice"),
        (edited("schedule", "mark: ", "extension: "), 13, "an extension node"),
        (edited("schedule", "mark: ", "marc: "), 13, "no node or attribute 'marc'"),
        (edited("schedule", "S1[i] -> [(i)]; ", ""), 5, "does not schedule the statement 'S1'"),
        (edited("schedule", "[(j)]", "[(j)] : j > 0"), 15, "leaves out instances"),
        ("domain: { S[i] }", 1, "not well formed|in quotes"),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_errors_name_line_and_cause(text, line, reason):
    assert_refused(text, line, reason)


CLOOG_BY_NAME = "c\n[M, N] -> {{ : M, N >= 0 }}\n{}\n1\n{} -> {{ [i] : 0 <= i < {} }}\n0 0 0\n0\n0\n"


@pytest.mark.parametrize(
    ("names", "declared", "used", "expected"),
    [
        ("0", "[N, M]", "N", "N"),
        ("0", "[N]", "N", "N"),
        ("0", "[p, q]", "q", "N"),
        ("1\nrows cols", "[N, M]", "N", "cols"),
        ("1\nrows cols", "[cols]", "cols", "cols"),
    ],
)
def test_cloog_parameters_in_isl_text_go_by_name(names, declared, used, expected):
    domain = nest_of(CLOOG_BY_NAME.format(names, declared, used)).statements[0].domain
    assert domain.is_equal(isl.Set(f"[{expected}] -> {{ S1[i] : 0 <= i < {expected} }}"))


def test_a_cloog_parameter_that_fits_neither_by_name_nor_by_position_is_refused():
    assert_refused(CLOOG_BY_NAME.format("0", "[N, K]", "N"), 5, "has the parameter K, which is none of M, N")


@pytest.mark.parametrize("name", [r"\ud83d\ude00", r"\uD83D", r"\\ud83d", r"\u001b[2J"])
def test_json_escapes_in_names(name):
    text = '{"name": "NAME", "arrays": [{"name": "aNAME"}], "statements": [{"name": "NAME", "domain": "{ [0:4] }"}]}'
    nest = nest_of(text.replace("NAME", name))
    assert all(name.isidentifier() for name in (nest.statements[0].name, *nest.arrays))
