"""Polynomials with floors: one model, read from isl, written to isl, and exported."""
