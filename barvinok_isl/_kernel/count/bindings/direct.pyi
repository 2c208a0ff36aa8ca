"""Sums and counts in one call."""
