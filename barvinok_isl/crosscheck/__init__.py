"""Compares counts, sums and formulas with isl's own enumeration."""

from .campaign import check_random
from .compare import cross_check
from .report import Mismatch, Report

__all__ = ["Mismatch", "Report", "check_random", "cross_check"]
