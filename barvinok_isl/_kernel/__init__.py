"""The C++ extension modules: `_count` (polytopes), `_cache` (cache misses) and `_hull` (circle and hyperbola)."""

import importlib.machinery
import os
import sys


def _holds_extension(folder: str) -> bool:
    names = ("_count" + suffix for suffix in importlib.machinery.EXTENSION_SUFFIXES)
    return any(os.path.exists(os.path.join(folder, name)) for name in names)


# A Python started in the checkout imports the sources, which hide the installed package: borrow its extensions.
if not any(map(_holds_extension, __path__)):
    _installed = (os.path.join(entry, "barvinok_isl", "_kernel") for entry in sys.path)
    _found = next(filter(_holds_extension, _installed), None)
    if _found is None:
        raise ImportError("barvinok_isl's kernel is not built for this Python: run 'pip install .' in the checkout")
    __path__.append(_found)
