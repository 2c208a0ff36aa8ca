"""Splits a translation unit into its top-level declarations, and parses each only when it is asked for.

Headers are large and full of compiler extensions; a declaration that the counted code never uses cannot fail.
Each token is handed to pycparser on a line of its own, so a node's `coord.line` is the position of its token.
"""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

from pycparser import CParser, c_ast, c_parser

from ....errors import ParseError
from .tokens import CLOSING, OPENING, Tokens

_BUILT_IN_TYPE = re.compile(r"__builtin_va_list|_Float\d+x?|__float128|__u?int128_t|__fp16|__bf16")
_STATEMENT_WORDS = {"for", "if", "while", "do", "switch"}
_SPECIFIERS = {"void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "const", "volatile"}
_KEYWORDS = _SPECIFIERS | _STATEMENT_WORDS | {"typedef", "extern", "static", "inline", "struct", "union", "enum"}
_C23_WORDS = {"typeof", "bool", "true", "false", "constexpr", "nullptr", "static_assert"}
_CPP_SYNTAX = re.compile(r": ?:|[(,] (const )?\w+ & \w+ [,):]|\bfor \( [\w &]+ :")  # scopes, references, ranges
FRAGMENT = "__fragment"


@dataclass(eq=False)
class Declaration:
    """A top-level declaration. `body` is the position of a function's opening brace."""

    span: range
    body: int | None = None
    name: str | None = None  # of a function
    is_typedef: bool = False


class TranslationUnit:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.declarations: list[Declaration] = []
        self.functions: dict[str, Declaration] = {}
        self._mentions: dict[str, list[Declaration]] = {}
        self._heads: dict[Declaration, list[c_ast.Node] | None] = {}
        self._definitions: dict[Declaration, c_ast.FuncDef | None] = {}
        self._split()
        for declaration in self.declarations:
            self._index(declaration)

    def is_system(self, declaration: Declaration) -> bool:
        return self.tokens.places[declaration.span[-1]].source in self.tokens.system_files

    def mentioning(self, name: str) -> list[Declaration]:
        """The declarations that may declare `name`."""
        return self._mentions.get(name, [])

    def head(self, declaration: Declaration) -> list[c_ast.Node] | None:
        """The parsed declaration, a function with an empty body; None if it cannot be parsed."""
        if declaration not in self._heads:
            self._heads[declaration] = None
            span = declaration.span
            try:
                if declaration.body is None:
                    self._heads[declaration] = self._parse(span, "", "")
                elif declaration.name != FRAGMENT:
                    self._heads[declaration] = self._parse(range(span.start, declaration.body), "", "{}")
            except ParseError:
                pass
        return self._heads[declaration]

    def definition(self, declaration: Declaration) -> c_ast.FuncDef:
        around = (f"void {FRAGMENT}(void) {{", "}") if declaration.name == FRAGMENT else ("", "")
        return self._parse(declaration.span, *around)[-1]

    def parsed(self, declaration: Declaration) -> c_ast.FuncDef | None:
        """The definition of a function that is called; None if it cannot be parsed."""
        if declaration not in self._definitions:
            self._definitions[declaration] = None
            with suppress(ParseError):
                self._definitions[declaration] = self.definition(declaration)
        return self._definitions[declaration]

    def never_returns(self, name: str) -> bool:
        """Whether a declaration of the function has the attribute noreturn."""
        return any(position in each.span for each in self.mentioning(name) for position in self.tokens.no_return)

    def is_type(self, name: str, before: int) -> bool:
        if _BUILT_IN_TYPE.fullmatch(name):
            return True
        for declaration in self.mentioning(name):
            if declaration.is_typedef and declaration.span.stop <= before:
                nodes = self.head(declaration)
                # A typedef that cannot be parsed still names a type, of which nothing is known.
                if any(node.name == name for node in nodes) if nodes else name not in _KEYWORDS:
                    return True
        return False

    def _parse(self, span: range, prefix: str, suffix: str) -> list[c_ast.Node]:
        words = self.tokens.words[span.start : span.stop]
        types = [word for word in dict.fromkeys(words) if word.isidentifier() and self.is_type(word, span.start)]
        preamble = "".join(f"typedef int {name};" for name in types) + prefix
        text = f'{preamble}\n# {span.start + 1} ""\n' + "\n".join(words) + suffix
        # Older code defines bool, true and false itself.
        keywords = _C23_WORDS.intersection(words)
        own = any(
            earlier.is_typedef or "enum" in self.words(earlier)
            for word in keywords
            for earlier in self.mentioning(word)
        )
        parser = CParser(dialect="c23" if keywords and ("typeof" in keywords or not own) else "legacy")
        try:
            return parser.parse(text).ext[len(types) :]
        except (c_parser.ParseError, AssertionError) as error:
            raise self._syntax_error(parser, str(error), span) from None

    def words(self, declaration: Declaration) -> list[str]:
        return self.tokens.words[declaration.span.start : declaration.span.stop]

    def _syntax_error(self, parser: CParser, message: str, span: range) -> ParseError:
        placed = re.match(r"[^:]*:(\d+)(?::\d+)?: (.*)", message)
        at = min(max(int(placed[1]) - 1, span.start), span[-1]) if placed else self._stopped_at(parser, span)
        words, reason = self.tokens.words, placed[2] if placed else message.lstrip(": ")
        reason = f"cannot parse this as C near {words[at]!r}" + ("" if reason.startswith("before") else f": {reason}")
        if _CPP_SYNTAX.search(" ".join(words[max(at - 4, span.start) : at + 4])):
            return ParseError(f"{reason}; it looks like C++, which is not supported", *self.tokens.places[at])
        for first in (at - 1, at - 2):
            pair = words[max(first, 0) : first + 2]
            if all(map(str.isidentifier, pair)) and pair[0] not in _KEYWORDS and not self.is_type(pair[0], span.start):
                reason += f"; if {pair[0]} is a type or a macro, include its header or define it with -D"
                break
        return ParseError(reason, *self.tokens.places[at])

    def _stopped_at(self, parser: CParser, span: range) -> int:
        """Some of pycparser's messages have no line; its next token has."""
        try:
            return min(max(parser._peek().lineno - 1, span.start), span[-1])
        except (AttributeError, c_parser.ParseError):
            return span.start

    def _split(self) -> None:
        words, start, position = self.tokens.words, 0, 0
        regions = {region.start for region in self.tokens.regions if region}
        while position < len(words):
            word = words[position]
            if position == start and (word in _STATEMENT_WORDS or (start in regions)):
                # Bare statements, as CLooG prints them and Clan reads them, are the body of a function.
                self.declarations.append(Declaration(range(self._fragment_start(start), len(words)), start, FRAGMENT))
                return
            if word in CLOSING:
                raise ParseError(f"this {word!r} closes nothing", *self.tokens.places[position])
            end = self.tokens.closing(position) if word in OPENING else position
            if word == "{" and (position == start or words[position - 1] == ")") and "=" not in words[start:position]:
                if position == start:
                    start = self._old_style_start(start)
                names = (at for at in range(start, position) if words[at + 1] == "(" and words[at] not in _KEYWORDS)
                name = words[named] if (named := next(names, None)) is not None else None
                if name is None:
                    self.declarations.append(
                        Declaration(range(self._fragment_start(start), len(words)), start, FRAGMENT)
                    )
                    return
                self.declarations.append(Declaration(range(start, end + 1), position, name))
                start = end + 1
            elif word == ";":
                self.declarations.append(Declaration(range(start, end + 1), is_typedef="typedef" in words[start:end]))
                start = end + 1
            position = end + 1
        if start < len(words):
            raise ParseError("the file ends inside a declaration", *self.tokens.places[start])

    def _fragment_start(self, start: int) -> int:
        """Take back what came before the first loop and is no declaration, such as `S1(0);` or `s = 0;`."""
        words, first = self.tokens.words, len(self.declarations)
        for number in reversed(range(first)):
            earlier = self.declarations[number]
            if earlier.body is not None or self.is_system(earlier):
                break
            opening, following = words[earlier.span.start : earlier.span.start + 2]
            if opening not in _KEYWORDS and not following.isidentifier() and following != "*":
                first, start = number, earlier.span.start
        del self.declarations[first:]
        return start

    def _old_style_start(self, start: int) -> int:
        """Join the pieces of `void f(n) int n; {`, which were split at the semicolons."""
        words = self.tokens.words
        for number in reversed(range(len(self.declarations))):
            earlier = self.declarations[number]
            if earlier.body is not None or self.is_system(earlier):
                break
            if any(words[at] == ")" and words[at + 1].isidentifier() for at in earlier.span):
                del self.declarations[number:]
                return earlier.span.start
        return start

    def _index(self, declaration: Declaration) -> None:
        words = self.tokens.words
        if declaration.name is not None:
            self.functions[declaration.name] = declaration
            names = {declaration.name}
        else:
            names, position, in_enum = set(), declaration.span.start, "enum" in self.words(declaration)
            while position < declaration.span.stop:
                word = words[position]
                # The parameters of a prototype, and the members of a structure, are declared at no file scope.
                prototype = word == "(" and words[position + 1] != "*" and words[position + 2] != ")"
                members = word == "{" and not {"struct", "union"} & set(words[position : self.tokens.closing(position)])
                if (prototype or members) and not in_enum:
                    position = self.tokens.closing(position)
                elif word.isidentifier():
                    names.add(word)
                position += 1
        for name in names - _KEYWORDS:
            self._mentions.setdefault(name, []).append(declaration)
