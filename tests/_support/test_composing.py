from random import Random

import flint
import pytest

from barvinok_isl import LimitError
from barvinok_isl._support.composing import by_horner, composed
from barvinok_isl._support.control import Run

SOURCE, TARGET = flint.fmpq_mpoly_ctx.get(("s", 3)), flint.fmpq_mpoly_ctx.get(("t", 4))


def test_horner_agrees_with_flint():
    rng = Random(0)
    for _ in range(30):
        terms = {tuple(rng.choices(range(4), k=3)): flint.fmpq(rng.randint(1, 9), 4) for _ in range(rng.randint(0, 6))}
        images = [sum(rng.randint(-1, 1) * t for t in TARGET.gens()) + rng.randint(-2, 2) for _ in range(3)]
        polynomial = SOURCE.from_dict(terms)
        assert by_horner(list(terms.items()), images) == composed(polynomial, images)
        assert composed(polynomial, images) == polynomial.compose(*images, ctx=TARGET)


def test_a_timeout_ends_a_substitution_of_high_degree():
    x, y, z = SOURCE.gens()
    with pytest.raises(LimitError, match="timeout"), Run(timeout=0.1):
        composed((x * y * z) ** 300, [sum(TARGET.gens()) + k for k in range(3)])
