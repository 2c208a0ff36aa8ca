import subprocess
import sys

import islpy as isl
import numpy as np
import pytest
from support.piecewise import value_at

import barvinok_isl as bi

METHODS = {
    "card": {"BasicSet", "Set", "UnionSet", "BasicMap", "Map", "UnionMap"},
    "sum": {"PwQPolynomial", "UnionPwQPolynomial"},
    "apply_pw_qpolynomial": {"Set", "Map"},
    "apply_union_pw_qpolynomial": {"UnionSet", "UnionMap"},
}


def attributes():
    classes = {name: cls for name, cls in vars(isl).items() if isinstance(cls, type)}
    return {(name, attribute) for name, cls in classes.items() for attribute in vars(cls)}


@pytest.fixture
def installed():
    bi.install()
    yield
    bi.uninstall()


def test_importing_patches_nothing():
    program = (
        "import islpy, barvinok_isl.islpy_methods as m; m.card(islpy.Set('{ [0] }')); print(hasattr(islpy.Set, 'card'))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


def test_install_is_idempotent_and_can_be_undone():
    stock = attributes()
    bi.install()
    bi.install()
    added = attributes() - stock
    bi.uninstall()
    assert added == {(cls, method) for method, classes in METHODS.items() for cls in classes}
    assert attributes() == stock
    bi.uninstall()
    assert attributes() == stock


def test_a_method_that_is_already_there_stays(monkeypatch):
    monkeypatch.setattr(isl.Set, "card", lambda self: "native", raising=False)
    bi.install()
    while_installed = isl.Set("{ [0] }").card()
    bi.uninstall()
    assert while_installed == isl.Set("{ [0] }").card() == "native"


@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize(
    ("kind", "text", "method", "expected"),
    [
        ("BasicSet", "[N] -> { A[i] : 0 <= i < N }", "card", "[N] -> { N : N > 0 }"),
        ("Set", "{ [i] : 0 <= i < 3 or i = 7 }", "card", "{ 4 }"),
        ("UnionSet", "{ A[0]; B[1, 2] }", "card", "{ 2 }"),
        ("BasicMap", "{ S[a] -> [i] : 0 <= i < a }", "card", "{ S[a] -> a : a > 0 }"),
        ("Map", "{ S[a] -> [i] : 0 <= i < a }", "card", "{ S[a] -> a : a > 0 }"),
        ("UnionMap", "{ S[] -> A[0]; S[] -> B[0]; T[] -> A[0] }", "card", "{ S[] -> 2; T[] -> 1 }"),
        ("PwQPolynomial", "{ [i] -> i : 0 <= i < 5 }", "sum", "{ 10 }"),
        ("UnionPwQPolynomial", "{ A[i] -> i : 0 <= i < 5; B[] -> 1 }", "sum", "{ 11 }"),
    ],
)
def test_card_and_sum(kind, text, method, expected):
    result = getattr(getattr(isl, kind)(text), method)()
    assert result.plain_is_equal((isl.UnionPwQPolynomial if "Union" in kind else isl.PwQPolynomial)(expected))


@pytest.mark.usefixtures("installed")
def test_a_wrapped_set_is_summed_over_whole():
    pairs = isl.Set("[N] -> { [[i] -> [j]] : 0 <= j <= i < N }")
    total = pairs.apply_pw_qpolynomial(isl.PwQPolynomial("[N] -> { [[i] -> [j]] -> i }"))
    assert total.get_domain_space().is_params()
    assert [value_at(total, [n]) for n in range(-1, 6)] == [sum(i * (i + 1) for i in range(n)) for n in range(-1, 6)]


@pytest.mark.usefixtures("installed")
def test_a_map_sums_over_each_image():
    weight = isl.PwQPolynomial("{ A[k] -> floor(k/2) : k > 2 }")
    total = isl.Map("{ S[a] -> A[i] : 0 <= i < a }").apply_pw_qpolynomial(pwqp=weight)
    assert total.get_domain_space().is_equal(isl.Set("{ S[a] }").get_space())
    assert [value_at(total, [a]) for a in range(-1, 9)] == [sum(k // 2 for k in range(3, a)) for a in range(-1, 9)]


@pytest.mark.usefixtures("installed")
@pytest.mark.parametrize("weight", ["{ A[i] -> i }", "[N] -> { B[i] -> i }", "[N] -> { A[i, j] -> i }"])
def test_spaces_must_match(weight):
    with pytest.raises(isl.Error, match="incompatible dimensions"):
        isl.Set("[N] -> { A[i] : 0 <= i < N }").apply_pw_qpolynomial(isl.PwQPolynomial(weight))


@pytest.mark.usefixtures("installed")
def test_the_weight_must_have_the_right_type():
    with pytest.raises(TypeError, match="takes a PwQPolynomial, not str"):
        isl.Set("{ [0] }").apply_pw_qpolynomial("{ [i] -> i }")


@pytest.mark.usefixtures("installed")
def test_unions_align_parameters_and_ignore_unmatched_spaces():
    weights = isl.UnionPwQPolynomial("[M] -> { A[i] -> M; B[i, j] -> 1; D[] -> 4 }")
    total = isl.UnionSet("[N] -> { A[i] : 0 <= i < N; B[i, j] : 0 <= i, j < N; C[1] }").apply_union_pw_qpolynomial(
        weights
    )
    assert list(total.get_space().get_var_dict(isl.dim_type.param)) == ["N", "M"]
    assert total.plain_is_equal(isl.UnionPwQPolynomial("[N, M] -> { N^2 + N * M : N > 0 }"))
    images = isl.UnionMap("{ S[] -> A[0:2]; S[] -> D[]; T[] -> B[0, 0:1]; U[] -> C[0] }")
    expected = isl.UnionPwQPolynomial("[M] -> { S[] -> 3M + 4; T[] -> 2 }")
    assert images.apply_union_pw_qpolynomial(upwqp=weights).plain_is_equal(expected)


@pytest.mark.filterwarnings("ignore")
def test_loopy_counts_operations():
    import loopy as lp

    def operations():
        kernel = lp.make_kernel(
            "{ [i, j, k] : 0 <= k <= j <= i < n }", "c[i, j, k] = a[i, k] * b[k, j]", lang_version=(2018, 2)
        )
        kernel = lp.split_iname(lp.add_and_infer_dtypes(kernel, {"a": np.float64, "b": np.float64}), "i", 16)
        counts = lp.get_op_map(kernel, subgroup_size=1, count_redundant_work=True)
        return counts.filter_by(dtype=[np.float64]).eval_and_sum({"n": 100})

    bi.install()
    try:
        assert operations() == 171700
    finally:
        bi.uninstall()
