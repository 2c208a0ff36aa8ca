"""The generators of random cases. Each module here lists its own in `FAMILIES`.

`small` writes ordinary inputs. The others aim at the shortcuts of `_support.shortcuts`, from both sides.
"""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

from ..case import Family


@cache
def all_families() -> dict[str, Family]:
    """Every family, by name."""
    modules = sorted(module.name for module in pkgutil.iter_modules(__path__))
    listed = (importlib.import_module(f"{__name__}.{module}").FAMILIES for module in modules)
    return {family.name: family for families in listed for family in families}
