"""Splits MLIR text into operations, without knowing their dialects.

Each dialect has a grammar of its own, so an operation's text is only cut into words and bracketed groups here, and
`forms` reads those that matter. That way an operation that is not understood spoils nothing around it.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from ...._support import control
from ....errors import ParseError

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\n]*|\{-\#.*?\#-\})
    | (?P<dimensions>(?<=<)\s*(?:(?:[0-9]+|\?|\*|\[[0-9]+\])\s*x\s*)+)
    | @?"(?:[^"\\\n]|\\.)*"
    | [%^](?:[0-9]+|[\w$.-]+)(?:\#[0-9]+)?
    | 0x[0-9a-fA-F]+ | [0-9]+(?:\.[0-9]*(?:[eE][-+]?[0-9]+)?)?
    | [@\#!]?[\w$.]+
    | -> | >= | <= | == | .""",
    re.VERBOSE | re.DOTALL,
)
_CLOSERS = {"(": ")", "[": "]", "{": "}", "<": ">"}
_NAME = re.compile(r'"[\w$.]+"|[A-Za-z_][\w$.]*')
# The operations without a result that are, or once were, written without a dialect.
_BARE_NAMES = {"module", "func", "return", "call", "call_indirect", "store", "dealloc", "br", "cond_br", "assert"}
_BARE_NAMES |= {"yield", "global_memref", "dma_start", "dma_wait", "prefetch", "tensor_store"}


class Word(str):
    """A token, which knows where it starts."""

    start: int


@dataclass
class Group:
    """What stands between the bracket `opener` and its partner."""

    opener: str
    items: list[Node]
    start: int = 0
    end: int = 0


Node = str | Group


@dataclass
class Block:
    """`arguments` is the text between the parentheses of its label."""

    arguments: Sequence[Node] = ()
    operations: list[Operation] = field(default_factory=list)


@dataclass(eq=False)
class Operation:
    """`header` is what follows the name, without regions and locations. A region is a list of blocks."""

    name: str
    results: list[str]
    header: list[Node]
    regions: list[list[Block]]
    generic: bool
    line: int
    text: str

    def nested(self) -> Iterator[Operation]:
        """All the operations inside this one."""
        for region in self.regions:
            for block in region:
                for operation in block.operations:
                    yield operation
                    yield from operation.nested()


def parse(text: str, source: str | None) -> list[Operation]:
    """The operations at the top of a file, with all aliases of attributes and types put in."""
    parser = _Parser(text, source)
    items = parser.without_aliases(parser.grouped())
    return [operation for block in parser.blocks(items) for operation in block.operations]


def _start(node: Node) -> int:
    return node.start if isinstance(node, Word | Group) else 0


def is_group(node: Node | None, opener: str) -> bool:
    return isinstance(node, Group) and node.opener == opener


def _is_region(node: Node) -> bool:
    """Braces hold a region or a dictionary of attributes, which starts `name =`, `name,` or is one name."""
    if not (isinstance(node, Group) and node.opener == "{"):
        return False
    match node.items:
        case [str(name)]:
            return name in _BARE_NAMES or name.endswith((".yield", ".return", ".terminator"))
        case [str(name), "=" | ",", *_]:
            return name.startswith("%")
    return True


class _Parser:
    def __init__(self, text: str, source: str | None) -> None:
        self.text, self.source = text, source
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self.aliases: dict[str, list[Node]] = {}

    def line(self, offset: int) -> int:
        return bisect_right(self.line_starts, offset)

    def grouped(self) -> list[Node]:
        open_groups = [Group("", [])]
        for match in _TOKEN.finditer(self.text):
            token, group = match[0], open_groups[-1]
            if match["skip"]:
                continue
            if token in _CLOSERS:
                open_groups.append(Group(token, [], match.start()))
            elif token == _CLOSERS.get(group.opener):
                group.end = match.end()
                open_groups.pop()
                siblings = open_groups[-1].items
                if group.opener == "(" and siblings[-1:] == ["loc"] and siblings[-2:-1] != ["="]:
                    siblings.pop()
                else:
                    siblings.append(group)
            elif token in (")", "]", "}", '"'):
                problem = "this string does not end" if token == '"' else f"this {token} closes no bracket of its kind"
                raise ParseError(f"cannot parse this as MLIR: {problem}", self.source, self.line(match.start()))
            else:
                word = Word("".join(token.split()) if match["dimensions"] else token)
                word.start = match.start()
                group.items.append(word)
        if (group := open_groups[-1]).opener:
            reason = f"cannot parse this as MLIR: this {group.opener} is never closed"
            raise ParseError(reason, self.source, self.line(group.start))
        return group.items

    def without_aliases(self, items: list[Node]) -> list[Node]:
        """Take out the definitions `#name = ...` and `!name = ...`."""
        rest: list[Node] = []
        current = rest
        for position, item in enumerate(items):
            if isinstance(item, str) and item[0] in "#!" and items[position + 1 : position + 2] == ["="]:
                current = self.aliases[item] = []
                continue
            if current is not rest and self._starts_operation(items, position):
                current = rest
            if current is rest or current or item not in ("=", "type"):
                current.append(item)
        for name, definition in self.aliases.items():
            self.aliases[name] = self._expanded(definition)
        return rest

    def _expanded(self, items: Sequence[Node]) -> list[Node]:
        expanded: list[Node] = []
        for item in items:
            if isinstance(item, str):
                expanded += self.aliases.get(item, [item])
            else:
                expanded.append(Group(item.opener, self._expanded(item.items), item.start, item.end))
        return expanded

    def blocks(self, items: list[Node]) -> list[Block]:
        blocks, position = [Block()], 0
        while position < len(items):
            control.checkpoint()
            if length := _label_length(items, position):
                arguments = items[position + 1]
                if position == 0:
                    blocks.clear()
                blocks.append(Block(self._expanded(arguments.items) if isinstance(arguments, Group) else ()))
                position += length
                continue
            named_at = position + _results_length(items, position)
            name = items[named_at]
            if not (isinstance(name, str) and _NAME.fullmatch(name)):
                reason = "cannot parse this as MLIR: an operation should start here"
                raise ParseError(reason, self.source, self.line(_start(name)))
            end = named_at + 1 + name.endswith(".for")  # Its `%i =` is no result.
            while end < len(items) and not (_label_length(items, end) or self._starts_operation(items, end)):
                end += 1
            blocks[-1].operations.append(self._operation(items[position:named_at], name, items[named_at + 1 : end]))
            position = end
        return blocks

    def _starts_operation(self, items: list[Node], position: int) -> bool:
        item = items[position]
        if isinstance(item, Group) or items[position - 1] == "=":
            return False
        if item[0] == "%":
            return _results_length(items, position) > 0
        if item[0] == '"':
            return position + 1 < len(items) and is_group(items[position + 1], "(")
        return item in _BARE_NAMES or ("." in item and item[0].isalpha())

    def _operation(self, results: list[Node], name: str, rest: list[Node]) -> Operation:
        generic = name[0] == '"'
        header, regions = [], []
        for item in rest:
            inside = item.items if generic and isinstance(item, Group) and item.opener == "(" else [item]
            found = [part for part in inside if isinstance(part, Group) and _is_region(part)]
            regions += [self.blocks(region.items) for region in found]
            if not found:
                header.append(item)
        start = _start(results[0] if results else name)
        line = self.line(start)
        last = rest[-1] if rest else name
        end = last.end if isinstance(last, Group) else _start(last) + len(last)
        text = self.text[start : min(end, start + 300)].partition("\n")[0].partition(" : ")[0].rstrip(" ({")
        return Operation(name.strip('"'), _result_names(results), self._expanded(header), regions, generic, line, text)


def _label_length(items: list[Node], position: int) -> int:
    """The number of items in the label `^name(arguments):` at this position, or 0."""
    match items[position : position + 3]:
        case [str(name), ":", *_] if name[0] == "^":
            return 2
        case [str(name), Group("("), ":"] if name[0] == "^":
            return 3
    return 0


def _results_length(items: list[Node], position: int) -> int:
    """The number of items in `%a, %b:2 =` at this position, or 0."""
    end = position
    while True:
        match items[end : end + 5]:
            case [str(name), ":", str(number), "," | "=" as then, str(after)] if name[0] == "%" and number.isdigit():
                end += 4
            case [str(name), "," | "=" as then, str(after), *_] if name[0] == "%":
                end += 2
            case _:
                return 0
        if then == "=":
            return end - position if _NAME.fullmatch(after) else 0


def _result_names(items: list[Node]) -> list[str]:
    names: list[str] = []
    for item in items:
        if isinstance(item, str) and item[0] == "%":
            names.append(str(item))
        elif isinstance(item, str) and item.isdigit():
            names += [f"{names[-1]}#{number}" for number in range(1, min(int(item), 2**16))]
    return names
