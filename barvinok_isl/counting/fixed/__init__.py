"""Counts of polytopes without parameters."""
