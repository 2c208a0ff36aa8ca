"""Builds a loop nest while a front end walks a program with symbols in place of values.

The Python and MLIR front ends work this way, because what a statement means there depends on the shapes and views
that reach it. `integers` is the arithmetic, `assumptions` the parameters, `walk` the record, and `assemble` the result.
"""
