"""Exact counting of integer points, as numbers and as formulas, on stock islpy.

>>> import barvinok_isl as bi
>>> bi.count("[N] -> { [i, j] : 0 <= j <= i < N }", {"N": 10})
55
"""

from typing import TYPE_CHECKING

from ._support.lazy import lazy_exports
from .errors import BarvinokError, InputError, LimitError, MissingExtraError, ParseError, UnboundedError

__version__ = "0.2.0"

# Each name is imported on first use, which keeps `import barvinok_isl` quick.
_HOMES = {
    "Cone": "geometry",
    "EhrhartSeries": "counting.ehrhart",
    "Formula": "counting.formula",
    "GenFunc": "geometry",
    "Polytope": "geometry",
    "QuasiPolynomial": "counting.ehrhart",
    "Stats": "_support.control",
    "card": "counting.card",
    "count": "counting.count",
    "cross_check": "crosscheck",
    "ehrhart": "counting.ehrhart",
    "ehrhart_series": "counting.ehrhart",
    "formula": "counting.formula",
    "install": "islpy_methods",
    "integrate": "counting.integration",
    "points": "counting.points",
    "read": "formats",
    "sample": "counting.points",
    "summate": "counting.card",
    "uninstall": "islpy_methods",
    "volume": "counting.integration",
}
_SUBMODULES = ("formats", "geometry", "loops", "plane", "polytopes")

__all__ = [
    "BarvinokError",
    "Cone",
    "EhrhartSeries",
    "Formula",
    "GenFunc",
    "InputError",
    "LimitError",
    "MissingExtraError",
    "ParseError",
    "Polytope",
    "QuasiPolynomial",
    "Stats",
    "UnboundedError",
    "card",
    "count",
    "cross_check",
    "ehrhart",
    "ehrhart_series",
    "formula",
    "install",
    "integrate",
    "points",
    "read",
    "sample",
    "summate",
    "uninstall",
    "volume",
]

if TYPE_CHECKING:
    from ._support.control import Stats
    from .counting.card import card, summate
    from .counting.count import count
    from .counting.ehrhart import EhrhartSeries, QuasiPolynomial, ehrhart, ehrhart_series
    from .counting.formula import Formula, formula
    from .counting.integration import integrate, volume
    from .counting.points import points, sample
    from .crosscheck import cross_check
    from .formats import read
    from .geometry import Cone, GenFunc, Polytope
    from .islpy_methods import install, uninstall
else:
    __getattr__, __dir__ = lazy_exports(__name__, _HOMES, _SUBMODULES)
