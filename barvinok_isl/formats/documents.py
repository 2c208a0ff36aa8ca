"""YAML and JSON whose values know their lines, and the isl text inside them."""

from __future__ import annotations

import contextlib
import re
from typing import TypeVar

import islpy as isl
import yaml

from .._support import limits
from .._support.control import checkpoint
from .._support.numerals import excerpt
from ..errors import ParseError
from ..presburger.objects import parts
from ..text.parse import parse

_Isl = TypeVar("_Isl", isl.Set, isl.Map)
_Value = TypeVar("_Value")
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TAB_WIDTHS = (2, 4, 8)
# An escaped backslash, a pair, or half of one.
_SURROGATES = r"\\\\|\\u((?i:d[89ab][0-9a-f]{2}))\\u((?i:d[c-f][0-9a-f]{2}))|\\u(?i:d[89a-f][0-9a-f]{2})"
_KINDS: dict[type, str] = {str: "a single value", list: "a list", dict: "keys with values"}


class Node:
    """A text, a list of nodes, or a dict from keys in lower case to nodes."""

    __slots__ = ("key", "line", "source", "value")

    def __init__(self, value: str | list[Node] | dict[str, Node], key: str, source: str | None, line: int) -> None:
        self.value, self.key, self.source, self.line = value, key, source, line

    def error(self, reason: str) -> ParseError:
        return ParseError(reason, self.source, self.line)

    def _of(self, kind: type[_Value]) -> _Value:
        if not isinstance(self.value, kind):
            raise self.error(f"{self.key} should be {_KINDS[kind]}, not {_KINDS[type(self.value)]}")
        return self.value

    @property
    def text(self) -> str:
        return self._of(str)

    @property
    def items(self) -> list[Node]:
        return [] if self.value in ("", "null") else self._of(list)

    @property
    def fields(self) -> dict[str, Node]:
        return self._of(dict)

    def __getitem__(self, key: str) -> Node:
        if key not in self.fields:
            raise self.error(f"{self.key} has no {key!r}")
        return self.fields[key]

    def get(self, key: str) -> Node | None:
        return self.fields.get(key)

    def text_at(self, key: str) -> str:
        """The text under `key`, or "" without one."""
        return self[key].text if key in self.fields else ""

    def items_at(self, key: str) -> list[Node]:
        """The list under `key`, or [] without one."""
        return self[key].items if key in self.fields else []

    def integer_at(self, key: str) -> int | None:
        """The small integer under `key`, or None without one."""
        if key not in self.fields:
            return None
        if not re.fullmatch(r"-?[0-9]{1,18}", self[key].text):
            raise self[key].error(f"{key} should be an integer, not {excerpt(self[key].text)}")
        return int(self[key].text)

    def parts(self, kind: type[_Isl], text: str | None = None) -> list[_Isl]:
        """The sets or maps, one a space, in the node's isl text or in `text`, which stems from it."""
        if text is None and not isinstance(self.value, str):
            raise self.error(f"{self.key} should be isl text in quotes")
        try:
            parsed = parse(self.text if text is None else text)
        except ParseError as error:
            raise self.error(f"in {self.key}: {error.reason}") from None
        members = parts(parsed)
        found = [member for member in members if isinstance(member, kind)]
        if len(found) < len(members):
            raise self.error(f"{self.key} should be an isl {kind.__name__.lower()}")
        return found

    def part(self, kind: type[_Isl]) -> _Isl | None:
        """The one set or map in the node's isl text; None for `{ }`, which has no space."""
        found = self.parts(kind)
        if len(found) > 1:
            raise self.error(f"{self.key} should lie in one space, not in {len(found)}")
        return found[0] if found else None

    def context(self) -> isl.Set:
        """The node's isl text as a condition on the parameters."""
        found = self.part(isl.Set)
        return isl.Set("{ : false }") if found is None else found.params()


def without_title(text: str) -> str:
    """`text` with blank lines for those before the first bracket or key in lower case."""
    start = re.search(
        r"^[ \t]*(?:\{|(?!title|note)[a-z_]+[ \t]*:|(?i:start|context|domain)[ \t]*:)", text, re.MULTILINE
    )
    return "\n" * text.count("\n", 0, start.start()) + text[start.start() :] if start else text


def load(text: str, source: str | None, key: str = "the file", line: int | None = None) -> Node:
    """The one document in `text`. With `line`, the text is itself a value there, and all its nodes get that line."""
    try:
        return _build(_without_surrogates(_without_tabs(text, source, line)), source, key, line)
    except yaml.MarkedYAMLError as error:
        at = line or (error.problem_mark.line + 1 if error.problem_mark else None)
        raise ParseError(f"{key} is not well formed: {error.problem}", source, at) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise ParseError(f"{key} is not well formed: {str(error).splitlines()[0]}", source, line) from None


def _without_surrogates(text: str) -> str:
    """JSON escapes a character past U+FFFF as a pair of surrogates, and YAML takes only one escape of eight digits."""

    def joined(escape: re.Match[str]) -> str:
        if escape[1]:
            return f"\\U{0x10000 + (int(escape[1], 16) - 0xD800 << 10) + int(escape[2], 16) - 0xDC00:08x}"
        return escape[0] if escape[0] == "\\\\" else "\\ufffd"

    return re.sub(_SURROGATES, joined, text) if "\\u" in text else text


def _without_tabs(text: str, source: str | None, line: int | None) -> str:
    """YAML forbids indenting with tabs, so find the width that they stand for."""
    tab = re.search(r"^ *+\t[ \t]*+[^\n#]", text, re.MULTILINE)
    if not tab or text.lstrip().startswith("{"):  # Inside braces, indentation means nothing.
        return text.expandtabs()
    # An editor that turns indentation into tabs leaves only runs of spaces that are shorter than a tab.
    longest = max(len(spaces) for spaces in re.findall(r"^\t*( *)", text, re.MULTILINE))
    likely = next((width for width in _TAB_WIDTHS if width > longest), None)
    readings = {}
    for width in _TAB_WIDTHS:
        checkpoint()
        expanded = text.expandtabs(width)
        with contextlib.suppress(yaml.YAMLError):
            events = yaml.parse(expanded, _LOADER)
            readings[tuple((type(event), *getattr(event, "value", "").split()) for event in events)] = expanded
            if width == likely:
                return expanded
    if len(readings) != 1:
        reason = "this line is indented with a tab, whose width is not clear; indent with spaces"
        raise ParseError(reason, source, line or text.count("\n", 0, tab.start()) + 1)
    return readings.popitem()[1]


def _build(text: str, source: str | None, key: str, fixed_line: int | None) -> Node:
    """Built from events on a stack of our own, as PyYAML's composers recurse without a bound."""
    root = Node([], key, source, fixed_line or 1)
    open_nodes = [root]
    pending: Node | None = None  # a key that waits for its value
    # One level of an expression or of a schedule tree is a list and a dict.
    deepest = 2 * limits.limit("nesting")
    for number, event in enumerate(yaml.parse(text, _LOADER)):
        if not number % 4096:
            checkpoint()
        assert event.start_mark is not None
        line = fixed_line or event.start_mark.line + 1
        if isinstance(event, yaml.CollectionEndEvent):
            open_nodes.pop()
        if not isinstance(event, yaml.NodeEvent):
            continue
        parent = open_nodes[-1]
        if isinstance(event, yaml.AliasEvent):
            raise ParseError("YAML aliases are not supported; put a value that starts with * in quotes", source, line)
        value: str | list[Node] | dict[str, Node] = (
            event.value
            if isinstance(event, yaml.ScalarEvent)
            else {}
            if isinstance(event, yaml.MappingStartEvent)
            else []
        )
        node = Node(value, key if parent is root else f"an entry of {parent.key}", source, line)
        if isinstance(parent.value, list):
            parent.value.append(node)
        elif pending is None:
            if node.text.lower() in parent.fields:
                raise node.error(f"{excerpt(node.text)} is given twice")
            pending = node
        else:
            node.key, node.line = excerpt(pending.text), pending.line
            parent.fields[pending.text.lower()] = node
            pending = None
        if not isinstance(value, str):
            open_nodes.append(node)
            if len(open_nodes) > deepest:
                limits.enforce("nesting", len(open_nodes) // 2, str(node.error("the depth of nesting")))
    if len(root.items) != 1:
        raise root.items[1].error("a second document starts here") if root.items else root.error(f"{key} is empty")
    return root.items[0]
