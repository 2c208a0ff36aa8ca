"""The generated cases reach both sides of every shortcut of the engine and the text reader, and agree there."""

import importlib
import itertools
import json
import pkgutil
from collections import Counter
from random import Random

import pytest

import barvinok_isl as bi
from barvinok_isl._kernel import _count
from barvinok_isl._support.shortcuts import Shortcut
from barvinok_isl.cli import main
from barvinok_isl.crosscheck import check_random, plain, solved
from barvinok_isl.crosscheck.families import all_families, long_numbers
from barvinok_isl.crosscheck.reach import counting_shortcuts
from barvinok_isl.crosscheck.report import Report

PACKAGES = ["counting.fixed", "counting.images", "counting.parametric", "presburger", "text"]
MODULES = ["counting.card", "counting.count", "counting.formula", "counting.vertices", "quasipolynomial.results"]
# The topics of kernel shortcuts that no count or sum passes. The tests of their own features reach them.
ELSEWHERE = ()
CASES_PER_ROUND = 10
MOST_ROUNDS = 30


def engine_shortcuts():
    packages = [importlib.import_module(f"barvinok_isl.{name}") for name in PACKAGES]
    names = [found.name for each in packages for found in pkgutil.walk_packages(each.__path__, f"{each.__name__}.")]
    modules = map(importlib.import_module, names + [f"barvinok_isl.{name}" for name in MODULES])
    in_python = {each.name for module in modules for each in vars(module).values() if isinstance(each, Shortcut)}
    return in_python | {name for name, *_ in _count.shortcuts() if not name.startswith(ELSEWHERE)}


def test_both_sides_of_every_shortcut_are_reached():
    """Some sides are rare and some follow the clock, so the families that came near a missing one go on."""
    missing = set(itertools.product(engine_shortcuts(), ("taken", "passed_by")))
    assert len(missing) > 80
    asked = {family: set() for family in all_families()}
    for seed in range(MOST_ROUNDS):
        for family in all_families():
            near, anywhere = asked[family], set().union(*asked.values())
            if seed and not any(name in near or name not in anywhere for name, _ in missing):
                continue
            report = check_random(CASES_PER_ROUND, seed, family=family, case_timeout=600)
            assert report.ok, str(report)
            near.update(name for name, reach in report.shortcuts.items() if reach.taken or reach.passed_by)
            missing = {(name, side) for name, side in missing if not getattr(report.shortcuts[name], side)}
        if not missing:
            break
    assert not missing


def test_kernel_shortcuts_have_distinct_names_and_count_only_on_request():
    before = _count.shortcuts()
    assert max(Counter(name for name, *_ in before).values()) == 1
    bi.count("{ [i, j] : i, j >= 0 and 2i + 3j <= 99 }", method="kernel")
    assert _count.shortcuts() == before


def test_an_index_that_the_first_forty_primes_divide():
    index = long_numbers.first_primes_product(40)
    rows = [[0, 1, 0], [0, 0, 1], [5 * index, -index, -index - 1]]
    with counting_shortcuts() as reach:
        assert bi.count(bi.Polytope(rows), method="kernel") == len(list(plain.scan(rows, [range(6)] * 2)))
    assert reach["cones: another attempt"][:2] == (2, 1)


@pytest.mark.parametrize("call", ["count", "formula", "card"])
def test_a_planted_fault_in_a_solved_case_is_found(call, monkeypatch):
    right = getattr(solved, call)
    monkeypatch.setattr(solved, call, lambda text, *rest, **options: right(text.replace("<=", "<"), *rest, **options))
    report = Report()
    calls = ("count", "formula", "card")
    solved.check_solved(solved.SolvedCase("[N] -> { [i] : 0 < i <= N }", 7, "hand", calls, {"N": 7}), report)
    assert [(mismatch.subject, mismatch.got) for mismatch in report.mismatches] == [(call, 6)]


def test_the_plain_oracles_agree_with_each_other():
    rng = Random(0)
    for capacity in range(-1, 30):
        weights = [rng.randint(1, 8) for _ in range(3)]
        box = [range(30)] * 3
        rows = [[capacity, *(-weight for weight in weights)], *plain.box_rows(box)]
        assert plain.count_knapsack(weights, capacity) == len(list(plain.scan(rows, box)))


def test_the_command_reports_the_shortcuts(capsys):
    arguments = ["check", "--random", "3", "--family", "unlucky"]
    assert main([*arguments, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["families"] == {"unlucky": 3}
    assert printed["shortcuts"]["cones: another attempt"]["taken"] > 0
    assert main([*arguments, "--shortcuts"]) == 0
    assert "cones: another attempt" in capsys.readouterr().out
    assert main(["check", "--random", "1", "--family", "none"]) == 2
    assert "unlucky" in capsys.readouterr().err
