"""The misses of a loop nest in a fully associative LRU cache. docs/cache.md gives the model and the method."""

from .misses import cache_misses
from .report import CacheReport

__all__ = ["CacheReport", "cache_misses"]
