import pytest
from support.format_samples import assert_reads_as, assert_refused

from barvinok_isl import count, ehrhart, formats

pytestmark = pytest.mark.filterwarnings("error")

LINE = "amb_space 2\ninhom_equations 1\n1 1 -3\n"
TRIANGLE = "{ [x, y] : x, y >= 0 and 2x + 3y <= 12 }"


@pytest.mark.parametrize(
    "text",
    [
        "amb_space 3 polytope 3 0 0 6 0 0 4",
        "amb_space 3\npolytope transpose 3\n0 6 0\n0 0 4\nHilbertSeries\nexpansion_degree 5\npolynomial x[1]*x[2];",
        "/* two\nlines */ amb_space auto polytope [[0, 0], [6 0]; [0; 4]] /* more */ Grading",
        "amb_space auto polytope transpose [[0 6 0] [0 0 4]]",
        "amb_space 2 vertices 3 0 0 1 12 0 2 0 4/3 1/3 grading 5 7",
        "amb_space 2 nonnegative inhom_inequalities 1 -2 -3 12",
        "amb_space 2 inequalities unit_matrix inhom_inequalities 1 sparse 1:-2 2 : -3 3:12;",
        "amb_space 2 signs sparse 1..2:1; inhom_inequalities 1 -0.5 -0.75 3e0",
        "amb_space 2 cone 2 1 0 0 1 constraints 1 2 3 < 13",
        "amb_space 2 constraints 3 1 0 >= 0 0 1 > -1 2 3 <= 12",
        "amb_space 2 constraints 3 symbolic x[1] >= 0; -x[2] <= 0;\n1/2x[1] - 3 <= -(3/4) * x[2] + 0;",
        "3 2\n0 0\n6 0\n0 4\npolytope\n",
        "3\n2\n0 0\n6 0\n0 4\npolytope\n",
        "3\n2\n0 0 6 0 0 4\npolytope\n",
        "1\n3\n-2 -3 12\ninhom_inequalities\n\n1\n2\n1 1\nsigns\n",
        "amb_space 3 polytope 3 0 0 6\n0 0 4\nverbose no_coord_transf",
        "3 2\n0 0\n6 0\n0 4 polytope\nHilbertSeries\n",
        "amb_space 2 polyhedron 3 0 0 1 6 0 1 0 8 2",
        "A TITLE\nAMB_SPACE 3 POLYTOPE 3 0 0 6 0 0 4 HILBERTSERIES hilbertbasis",
    ],
)
def test_ways_to_write_one_triangle(text):
    assert_reads_as(text, TRIANGLE)


@pytest.mark.parametrize(
    ("more", "constraints"),
    [
        ("", "x, y >= 0"),
        ("signs 0 0", "true"),
        ("lattice 2 2 0 0 1", "x, y >= 0 and x mod 2 = 0"),
        ("lattice 2 3 0 0 3 offset 1 2", "x, y >= 0 and x mod 3 = 1"),
        ("lattice 1 2 4", "false"),
        ("saturation 1 2 4", "x = 1"),
        ("vertices 1 0 3 1 subspace 1 -2 2", "true"),
        ("cone_and_lattice 2 1 1 -1 2", "(x = 0 or x = -3)"),
        ("inhom_congruences 1 1 0 -1 2", "x, y >= 0 and x mod 2 = 1"),
        ("congruences 1 0 1 3", "x, y >= 0 and y mod 3 = 0"),
        ("constraints 1 1 0 ~ 2 (3)", "x, y >= 0 and x mod 3 = 2"),
        ("inequalities 0", "true"),
        ("no_pos_orth_def", "true"),
        ("signs -1 0", "x <= 0"),
        ("strict_signs 1 0", "x > 0"),
        ("strict_inequalities 1 1 -1", "x > y"),
        ("inhom_inequalities 1 -1 0 1", "x <= 1"),
    ],
)
def test_variables_are_nonnegative_unless_there_is_an_inequality(more, constraints):
    assert_reads_as(LINE + more, f"{{ [x, y] : x + y = 3 and {constraints} }}")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("amb_space 2 cone 2 0 1 5 2 grading unit_vector 2", "{ [0:2, 1] }"),
        ("amb_space 2 integral_closure 2 0 1 5 1", "{ [0:5, 1] }"),
        ("amb_space 2 normalization 3 0 1 2 1 6 1", "{ [0, 1]; [2, 1]; [4, 1]; [6, 1] }"),
        ("2 3\n2 0 2\n0 1 1\nsaturation", "{ [1, 0, 1]; [0, 1, 1] }"),
        ("amb_space 2 extreme_rays 2 0 1 2 1 support_hyperplanes 2 1 0 -1 2", "{ [0:2, 1] }"),
        ("amb_space 3 rees_algebra 2 2 0 0 2", "{ [1, 0, 0]; [0, 1, 0]; [x, 2 - x, 1] : 0 <= x <= 2 }"),
        ("amb_space 0 inhom_inequalities 1 1", "{ [] }"),
        ("amb_space 2 cone 2 0 1 5 1 inequalities 1 -2 5", "{ [0:2, 1] }"),
        ("amb_space 2 total_degree", "{ [0, 1]; [1, 0] }"),
        ("amb_space 2 inequalities 2 1 0 -1 5 dehomogenization 0 1", "{ [0:5, 1] }"),
        ("amb_space 2 hom_constraints 2 symbolic x[1] >= 0; x[1] <= 5; grading [0 1]", "{ [0:5, 1] }"),
        ("amb_space 2 polytope 2 0 6 inequalities 1 1 -2 congruences 1 1 0 2", "{ [2]; [4]; [6] }"),
        # The implicit grading is 1 on the first lattice point of each extreme ray.
        ("amb_space 2 cone 3 2 2 1 4 2 5", "{ [1, 1:4] }"),
        ("amb_space 3 equations 1 1 1 -2", "{ [x, 2 - x, 1] : 0 <= x <= 2 }"),
        ("amb_space 2 congruences 1 1 1 3", "{ [x, 3 - x] : 0 <= x <= 3 }"),
    ],
)
def test_homogeneous_input_means_the_points_of_degree_one(text, expected):
    assert_reads_as(text, expected)


@pytest.mark.parametrize(
    ("cone", "grading", "step"),
    [
        ("cone 2 1 0 0 1", "2 2", 2),
        ("equations 1 1 -2", "1 1", 3),
        ("inequalities 3 1 0 1 -2 -1 2", "1 1", 3),
        ("congruences 1 1 1 5", "1 1", 5),
    ],
)
def test_a_grading_with_a_denominator_is_kept_with_a_warning(cone, grading, step):
    with pytest.warns(UserWarning, match=f"f:2: no point has degree 1, as all degrees are multiples of {step};"):
        assert_reads_as(f"amb_space 2 {cone}\ngrading {grading}", "{ [x, y] : false }")


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("amb_space 2 congruences 1 1 0 2 grading 1 1", [1, 2, 2, 3, 3, 4]),
        ("amb_space 2 polytope 2 0 1/2 lattice 2 3 0 0 1", [1, 1, 1, 1, 1, 2]),
        # The offset is dilated too: x = t modulo 2, from 0 to 3t.
        ("amb_space 1 vertices 2 0 1 3 1 lattice 1 2 offset 1", [2, 4, 5, 7, 8, 10]),
        ("amb_space 2 cone 2 1 0 0 1 grading 2 3 congruences 1 1 1 2", [0, 0, 0, 1, 1, 1]),
        ("amb_space 3 polytope 3 0 0 4 0 0 4 excluded_faces 1 1 0 0", [10, 36, 78, 136, 210, 300]),
        ("amb_space 1 vertices 2 0 1 1 2 inhom_excluded_faces 2 1 0 -2 1", [0, 0, 1, 1, 2, 2]),
    ],
)
def test_dilations_keep_the_rational_polytope_and_the_lattice(text, counts):
    points = ehrhart(formats.load_polytope(text, None, None))
    assert [points(t) for t in range(1, 7)] == counts


def test_a_polytope_can_be_had_without_its_lattice():
    text = "amb_space 2 polytope 2 0 3 congruences 1 1 0 2 excluded_faces 1 1 0"
    assert formats.load_polytope(text, None, None, lattice=False).vertices == ((0,), (3,))


@pytest.mark.parametrize(
    ("text", "points", "note"),
    [
        ("amb_space 2 polytope 2 0 4 excluded_faces 1 1 0", 5, "the points on the excluded faces count"),
        ("amb_space 1 vertices 2 0 1 2 1 rational_lattice 1 2/3 rational_offset 1/6", 3, r"multiplied by \(6"),
        ("amb_space 1 constraints 2 1 > -3/2 1 <= 2", 3, "differ by at least 1"),
        ("amb_space 2 cone 2 1 0 0 1 equations 1 1 -1", 1, "Normaliz may choose another"),
        ("2 1\n0\n4\npolytope\ncongruences 1\n1 0 2", 5, "f:5: without amb_space, Normaliz ignores all"),
    ],
)
def test_what_may_surprise_gets_a_warning(text, points, note):
    with pytest.warns(UserWarning, match=note):
        assert count(formats.read_string(text, source="f")) == points


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        (LINE + "lattice_ideal 1\n1 -1", 4, "'lattice_ideal' is not supported"),
        (LINE + "Open_Facets\n1 0", 4, "'Open_Facets' is not supported"),
        (LINE + "lattice 1 1 0\nsaturation 1 0 1", 5, "lattice cannot be combined with saturation"),
        (LINE + "rational_lattice 1 1/2 0\ncongruences 1 0 1 2", 5, "cannot be combined with congruences"),
        (LINE + "nonnegativ", 4, "'nonnegativ' is not supported"),
        ("1 2\n1 1\nmonoid", 3, "'monoid' is not supported"),
        (LINE + "1 1 -4", 4, "past its declared number of rows"),
        (LINE + "inequalities 2\n1 0 0\n0 1 0", 5, "should have 2 entries, but has 3"),
        (LINE + "inequalities 2\n1 0\nVolume", 6, "expected row 2 of 2"),
        (LINE + "inequalities [[1 0]\n[1]]", 5, "this row has 1 entries"),
        (LINE + "inequalities 1 sparse 3:1;", 4, "no position 3"),
        (LINE + "polytope 1 4", 4, "polytope cannot be combined with inhom_equations"),
        (LINE + "vertices 1 4 4 0", 4, "denominator"),
        (LINE + "congruences 1 1 0 0", 4, "modulus 0"),
        (LINE + "congruences 1 1/2 0 2", 4, "integers only"),
        (LINE + "signs 2 0", 4, "-1, 0 or 1"),
        ("amb_space 2\nhom_constraints 1 1 < 3", 2, "takes no strict inequality"),
        (LINE + "add_inequalities 1 1 0", 4, "list its rows with the others"),
        (LINE + "constraints 1 symbolic x[3] >= 0;", 4, r"no x\[3\]"),
        (LINE + "constraints 1 symbolic x[1] >= 1 2;", 4, "cannot read '1 2'"),
        (LINE + "constraints 1 symbolic x[1] x[2] >= 1;", 4, "cannot read"),
        (LINE + "constraints 2 symbolic x[1] >= 0\nx[2] >= 0;", 4, "exactly one of"),
        (LINE + "/* open", 4, "expected an input type"),
        ("amb_space auto\ninequalities 1 1 0", 2, "amb_space auto"),
        ("amb_space 2\ncone 2 2 1 1 2", 2, "no grading"),
        ("amb_space 3\ncone 4 1 0 0 0 1 0 0 0 1 2 2 -1", 2, "no grading"),
        ("amb_space 2\ninequalities 1 1 0", 2, "holds a line"),
    ],
)
def test_errors_name_line_and_cause(text, line, reason):
    assert_refused(text, line, reason)
