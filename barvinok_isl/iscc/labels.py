"""The names that pet gives to statements, and that scripts go on to use."""

from __future__ import annotations

import re
import warnings
from collections import Counter, defaultdict

from .._support import textfile
from ..errors import ParseError
from ..formats.detection import detect
from ..loops.model import LoopNest

_NOT_CODE = re.compile(r"""/\*(?s:.*?)\*/|//.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|^[ \t]*#.*""", re.MULTILINE)
_LABEL = re.compile(
    r"(?:(?<=[;{})])|\belse\b)\s*+(?!default\b)([A-Za-z_]\w*+)\s*+:\s*+"
    r"(?!(?:for|while|do|if|switch|goto|break|continue|return)\b)(?=[A-Za-z_(*+-])"
)


def statement_names(nest: LoopNest, path: str) -> dict[str, str]:
    """For each statement its label in a C source, and else its own name, with S_0 for S0."""
    names = {statement.name: re.sub(r"^S(?=[0-9]+$)", "S_", statement.name) for statement in nest.statements}
    text = textfile.read_text(path)
    if detect(text, path) != "c":
        return names
    labelled = dict(names)
    for line, labels in _labels_by_line(text).items():
        here = [statement.name for statement in nest.statements if statement.line == line]
        if len(here) == len(labels):
            labelled.update(zip(here, labels, strict=True))
        elif here:
            note = f"the label {labels[0]} is not used: this line has {len(here)} statements, and not as many labels"
            warnings.warn(str(ParseError(note, path, line)), stacklevel=2)
    if twice := [name for name, uses in Counter(labelled.values()).items() if uses > 1]:
        warnings.warn(str(ParseError(f"no label is used, as {twice[0]} would name two statements", path)), stacklevel=2)
        return names
    return labelled


def _labels_by_line(text: str) -> dict[int, list[str]]:
    """The labels of expression statements, by the line on which the expression starts."""
    code = _NOT_CODE.sub(lambda found: " " + "\n" * found[0].count("\n"), text)
    labels = defaultdict(list)
    for found in _LABEL.finditer(code):
        labels[code.count("\n", 0, found.end()) + 1].append(found[1])
    return labels
