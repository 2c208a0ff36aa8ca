"""Counts and sums of polytopes, as numbers and formulas, and the choice of strategy."""
