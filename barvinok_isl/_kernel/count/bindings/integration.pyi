"""Volumes and integrals."""
