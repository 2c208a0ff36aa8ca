import pytest

from barvinok_isl import Polytope, count
from barvinok_isl.text.parse import parse

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "condition",
    [
        "0 <= x <= 3, 0 <= y <= 3",
        "x >= 0, y >= 0, x + y <= 3",
        "0 <= x < n, x <= y < n",
        "x = 1, y = 2",
        "0 ≤ x ≤ 3, 0 ≤ y ≤ 3",
        "x <= min(n, 3), y >= 0",
        "exists e : x = 2e and 0 <= x < 9, 0 <= y < 9",
    ],
)
def test_a_comma_for_and_gets_a_warning(condition):
    with pytest.warns(UserWarning, match="write 'and' for the comma"):
        parse(f"[n] -> {{ [x, y] : {condition} }}")


@pytest.mark.parametrize("condition", ["0 <= x <= 1,000", "-2,500,000 <= x <= 0", "x < 10,000 and x > 0"])
def test_a_mark_of_thousands_gets_a_warning(condition):
    with pytest.warns(UserWarning, match="for one number, leave it out"):
        parse(f"{{ [x] : {condition} }}")


def test_the_text_keeps_its_meaning_and_the_warning_has_a_place():
    text = "{ [x, y] :\n 0 <= x <= 3, 0 <= y <= 3 }"
    with pytest.warns(UserWarning, match="2:12: '3, 0' is a list"):
        assert count(text) == 1
    with pytest.warns(UserWarning, match="is a list"):
        assert Polytope.from_isl(text).vertices == ((0, 3),)


@pytest.mark.parametrize(
    "text",
    [
        "[n] -> { [x, y] : 0 <= x, y < n }",
        "[n, m] -> { : 0 <= n, m <= 20 }",
        "[n] -> { [x, y] : 0 <= x + n, y - 1 < 9 }",
        "[n] -> { [x, y] : x < 9 and x, y >= 0 }",
        "[n] -> { [x] : 0 <= x <= n, 100 }",
        "[n] -> { [x] : 0 <= min(x,100) <= max(1,100) }",
        "{ [x = 0:5, y = 0, z = 1] }",
        "{ A[x] : x > 0; B[x = 1,100, z = 2] }",
        "[n] -> { [x] : exists (a = floor(n/2), b = floor(x/3) : a <= b) }",
    ],
)
def test_lists_that_are_meant_get_none(text):
    assert not parse(text).is_empty()
