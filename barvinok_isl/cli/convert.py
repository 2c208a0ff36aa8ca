"""The command `convert`."""

from __future__ import annotations

import argparse
import os
from typing import TYPE_CHECKING

from .. import formats
from ..errors import InputError
from . import options, output, source_options

if TYPE_CHECKING:
    from ..text.parse import IslObject

_SUFFIXES = {".isl": "isl", ".latte": "latte", ".ine": "cdd", ".polylib": "polylib", ".in": "normaliz"}


def configure_convert(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "example:\n  %(prog)s '[N] -> { [i, j] : 0 <= j <= i < N }' -p N=100 --to latte"
    options.add_input(parser)
    parser.add_argument(
        "--to",
        type=str.lower,
        choices=formats.OUTPUT_FORMATS,
        help=f"the format to write (default: by the suffix of -o, {' '.join(_SUFFIXES)}; without -o, isl)",
    )
    parser.add_argument("-o", "--output", metavar="FILE", help="write to this file, not to stdout")
    options.add_parameters(parser, "replace a parameter by its value")
    source_options.add_source_group(parser, "convert the iterations of")


def run_convert(args: argparse.Namespace) -> None:
    path = None if args.output == "-" else args.output
    format = args.to or (_SUFFIXES.get(os.path.splitext(path)[1].lower()) if path else "isl")
    if format is None:
        raise InputError(f"the name {path} does not tell the format to write; add --to")
    if path and os.path.exists(path) and os.path.exists(args.input) and os.path.samefile(path, args.input):
        raise InputError(f"-o would overwrite the input, {args.input}")
    values = options.parameters(args)
    loaded = source_options.load_input(args)
    converted = formats.to_string(_fixed(formats.as_isl(loaded), values) if values else loaded, format)
    if path is None:
        output.emit(args, converted, {"format": format, "text": converted})
        return
    with open(path, "w", encoding="utf-8") as file:
        file.write(converted)
    if args.json:
        output.emit(args, "", {"format": format, "file": path})


def _fixed(obj: IslObject, values: dict[str, int]) -> IslObject:
    """`obj` without the parameters that have values."""
    import islpy as isl

    from ..presburger.objects import parameter_names, without_parameters

    if isinstance(obj, isl.PwQPolynomial | isl.UnionPwQPolynomial):
        raise InputError("-p applies to sets and maps, not to a quasi-polynomial")
    known = parameter_names(obj.get_space())
    for name in values:
        if name not in known:
            raise InputError(f"there is no parameter {name}; the input has {', '.join(known) or 'none'}")
    return without_parameters(obj, values)  # type: ignore[type-var]  # It keeps the type of any of the four.
