"""Damaged files give a result or one of our own errors. BARVINOK_ISL_FUZZ_ROUNDS makes the run longer."""

import os
import random
import re

import pytest
from support.format_samples import SAMPLES

from barvinok_isl import BarvinokError, formats
from barvinok_isl._support import textfile

ROUNDS = int(os.environ.get("BARVINOK_ISL_FUZZ_ROUNDS", "150"))
MORE_SEEDS = {
    "latte": ["4 4\n1 1 0 0\n1 -1 0 9\n1 0 1 0\n0 0 -1 9\n"],
    "cdd": ["V-representation\nlinearity 1 3\nbegin\n***** 3 real\n1 0 0.5\n1 2 1\n0 1 1\nend\n"],
    "polylib": ["2\n1 5 1 0 1 1\n0 1 -2 0 0\n1 4\n1 1 1 0\nn\n", "vertices\n2 4\n1 0 0 1\n0 1 1 0\nE 0\nP 1\n"],
    "normaliz": [
        "amb_space auto\ncone [[1 0] [1 3]]\ncongruences 1 sparse 1..2:1 3:2;\nequations transpose 0",
        "amb_space 2\nvertices 2\n0 0 1\n5 3 2\ngrading unit_vector 1\nconstraints 1\n1 1 ~ 1 (2)\nsigns 1 0",
        "2 2\n1 0\n1 3\ninequalities\n1 2\n1 1\ngrading\n",
    ],
    "cloog": ["c\n[n] -> { : n > 2 }\n0\n1\n[n] -> { [i] : 0 <= i < n }\n0 0 0\n0\n1\n[n] -> { [i] -> [-i] }\n0"],
    "schedule": ['domain: "{ G[0:1] }"\nchild:\n  expansion: "{ G[g] -> A[g, 0:3] }"\n  child: leaf\n'],
}
JUNK = [
    *"0123-+./#*:;,~\"'[]{}()<>&\\\n\t \0\u00b2\u0663\u00e9",
    "",
    "-1",
    "1/0",
    "1e9999999",
    "9" * 5000,
    "10" * 7,
    "->",
    "[]",
]


def mutated(text, generator):
    for _ in range(generator.choice((1, 1, 1, 2, 4))):
        by_lines = generator.random() < 0.3
        pieces = text.splitlines(keepends=True) if by_lines else re.findall(r"\w+|\W", text)
        if not pieces:
            break
        at = generator.choice([i for i, piece in enumerate(pieces) if piece != " "] or [0])
        other = generator.choice(pieces if by_lines or generator.random() < 0.5 else JUNK)
        change = generator.choice(([], [other], [other], [pieces[at], other], [pieces[at]] * 2))
        pieces[at : None if generator.random() < 0.03 else at + 1] = change
        text = "".join(pieces)
    return text


@pytest.mark.filterwarnings("ignore:.*read as", "ignore:.*degree 1")
@pytest.mark.parametrize("format", SAMPLES)
def test_only_our_own_errors_come_out(format, capfd):
    generator = random.Random(format)
    seeds = [SAMPLES[format].read_text(), *MORE_SEEDS.get(format, [])]
    outcomes = set()
    for _ in range(ROUNDS):
        text = mutated(generator.choice(seeds), generator)
        try:
            formats.read_string(textfile.decode(text.encode()), generator.choice((None, format)), "f")
            outcomes.add("read")
        except BarvinokError as error:
            assert len(str(error)) < 600
            outcomes.add("refused")
        except Exception as error:
            error.add_note(f"on the input {text!r}")
            raise
    assert outcomes == {"read", "refused"}
    assert capfd.readouterr() == ("", "")
