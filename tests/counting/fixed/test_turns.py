import math

from barvinok_isl.cli import count as command
from barvinok_isl.counting.count import METHODS
from barvinok_isl.counting.fixed.turns import Route, by_turns


class Pretended(Route):
    """Needs some seconds, and notes those that it is given without spending them."""

    def __init__(self, name, expected, needs):
        self.name, self.expected, self.needs, self.spent = name, expected, needs, 0

    def attempt(self, seconds):
        self.spent += min(seconds, self.needs)
        return self.name if seconds >= self.needs else None


def test_a_route_that_never_ends_does_not_block_one_that_does():
    unpriced, wrong, right = Pretended("a", 0, math.inf), Pretended("b", 1e-3, math.inf), Pretended("c", 5, 5)
    assert by_turns(unpriced.attempt, 1e-4, [wrong, right]) == "c"
    assert unpriced.spent + wrong.spent < 8 * right.needs


def test_the_unpriced_route_wins_where_it_is_quicker():
    unpriced, priced = Pretended("a", 0, 1), Pretended("b", 100, 100)
    assert by_turns(unpriced.attempt, 1e-4, [priced]) == "a"
    assert priced.spent == 0


def test_no_route_is_left():
    assert by_turns(lambda seconds: "a", 1, [Pretended("b", math.inf, 0)]) is None
    assert by_turns(lambda seconds: "a", 1, [Pretended("b", 3, 3)], longest=2) is None


def test_the_command_offers_every_method():
    assert command.METHODS == METHODS
