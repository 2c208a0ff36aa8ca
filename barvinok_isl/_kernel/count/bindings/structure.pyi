"""Counting by tables and by listing images."""
