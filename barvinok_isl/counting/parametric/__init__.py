"""Counts and sums as functions of the parameters."""
