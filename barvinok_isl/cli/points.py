"""The command `points`."""

from __future__ import annotations

import argparse
import random
import sys
from collections.abc import Iterable
from itertools import islice

import islpy as isl

from .._support import control
from .._support.conversions import show
from ..errors import InputError
from . import options, output, source_options

_POINTS_IN_A_WRITE = 1000

_Named = tuple[str | None, tuple[int, ...]]


def configure_points(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "examples:\n  %(prog)s '{ [i, j] : 0 <= j < i < 4 }'\n"
        "  %(prog)s '[N] -> { [i, j] : 0 <= j < i < N }' -p N=10^18 --sample 5 --seed 1"
    )
    options.add_input(parser)
    options.add_parameters(parser)
    how_many = parser.add_mutually_exclusive_group()
    how_many.add_argument("--first", type=int, metavar="K", help="stop after K points")
    how_many.add_argument("--sample", type=int, metavar="K", help="draw K independent, uniform points")
    parser.add_argument("--seed", type=int, metavar="N", help="of --sample; the same seed draws the same points")
    options.add_threads(parser)
    source_options.add_source_group(parser, "list the iterations of")


def run_points(args: argparse.Namespace) -> None:
    from ..counting.points import points
    from ..counting.points.convex import spaces_of
    from ..counting.points.sampling import sample_by_space

    if args.seed is not None and args.sample is None:
        raise InputError("--seed applies only to --sample")
    if args.first is not None and not 0 <= args.first <= sys.maxsize:
        raise InputError(f"--first takes a number of points, not {args.first}")
    subject = source_options.read_input(args)
    if not isinstance(subject, isl.Set | isl.UnionSet):
        raise InputError("points takes a set, not a map or a quasi-polynomial")
    spaces = spaces_of(subject, options.parameters(args), "points")
    names = [(space.get_tuple_name() or "") if len(spaces) > 1 else None for space in spaces]
    if args.sample is None:
        listed = [points(space) for space in spaces]
        found = ((name, point) for name, own in zip(names, listed, strict=True) for point in own)
        _print(islice(found, args.first), args.json)
    else:
        drawn = sample_by_space(spaces, args.sample, random.Random(args.seed))
        _print(((names[number], point) for number, point in drawn), args.json)


def _print(found: Iterable[_Named], as_json: bool) -> None:
    """Points are written as they come, in JSON too, since there may be no end in sight."""
    texts = map(_json if as_json else _line, found)
    if clear := getattr(control.current().progress, "clear", None):
        clear()
    sys.stdout.write('{"points": [' if as_json else "")
    separator = ""
    while batch := list(islice(texts, _POINTS_IN_A_WRITE)):
        control.checkpoint()
        sys.stdout.write(separator + ", ".join(batch) if as_json else "".join(batch))
        separator = ", "
    sys.stdout.write("]}\n" if as_json else "")


def _line(named: _Named) -> str:
    name, point = named
    return " ".join([*([name] if name else []), *map(show, point)]) + "\n"


def _json(named: _Named) -> str:
    name, point = named
    return output.json_text(point if name is None else {"name": name, "point": point})
