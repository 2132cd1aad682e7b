"""C's tokens, macros and conditionals, as far as one file defines them."""

import re
from collections import ChainMap
from collections.abc import Iterator
from typing import NamedTuple

from lrdbg.lexer.flex.expressions import is_name
from lrdbg.lexer.flex.program import NotUnderstood, TooComplex
from lrdbg.lexer.flex.scope import Scope
from lrdbg.lexer.flex.statements import Statements

_MAX_EXPANDED = 20_000
_TOKEN = re.compile(
    r"""/\*[\s\S]*?(?:\*/|\Z)|//.*|(\n|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+'"""
    r"|[^\W\d]\w*(?:::\w+)*|\.?[0-9][\w.]*|\.\.\.|##|->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|\S)"
)
_FUNCTION_MACRO = re.compile(r"#\s*define\s+(\w+)\(")


_Marked = tuple[str, frozenset[str]]
"""A token with the macros that it came from, which are not expanded in it again."""


class _Macro(NamedTuple):
    parameters: list[str] | None
    body: list[str]


class Preprocessor:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.macros: dict[str, _Macro] = {}
        self.assumed: list[str] = []
        """The macros that the last text tested and the file does not define."""
        self._branches: list[tuple[bool, bool]] = []  # for each open #if: in force now, and in force before

    def tokens(self, text: str) -> list[str]:
        """May raise `TooComplex`."""
        text = text.replace("\\\n", "")
        with_parameters = set(_FUNCTION_MACRO.findall(text))
        self.assumed = []
        done: list[str] = []
        waiting: list[str] = []
        for line in _lines(text):
            if line[0] == "#":
                done += self.expand(waiting)
                waiting = []
                self._directive(line[1] if len(line) > 1 else "", line[2:], with_parameters)
            elif self._active():
                waiting += line
        return done + self.expand(waiting)

    def expand(self, tokens: list[str]) -> list[str]:
        done, budget = [], _MAX_EXPANDED
        work: list[_Marked] = [(token, frozenset()) for token in reversed(tokens)]
        while work:
            token, inside = work.pop()
            macro = None if token in inside else self.macros.get(token)
            if not macro or (macro.parameters is not None and not (work and work[-1][0] == "(")):
                done.append(token)
                continue
            values = {} if macro.parameters is None else _arguments(macro.parameters, work)
            replacement = _substitute(macro.body, values, inside | {token})
            budget -= len(replacement) + len(inside) + 1
            if budget < 0:
                raise TooComplex
            work += reversed(replacement)
        return done

    def _active(self) -> bool:
        return not self._branches or self._branches[-1][0]

    def _directive(self, word: str, rest: list[str], with_parameters: set[str]) -> None:
        if word in ("if", "ifdef", "ifndef"):
            test = {"if": rest, "ifdef": ["defined", *rest], "ifndef": ["!", "defined", *rest]}[word]
            holds = self._active() and self._holds(test)
            self._branches.append((holds, holds or not self._active()))
        elif word in ("elif", "else", "endif") and self._branches:
            before = self._branches.pop()[1]
            if word != "endif":
                holds = not before and (word == "else" or self._holds(rest))
                self._branches.append((holds, holds or before))
        elif word == "undef" and rest and self._active():
            self.macros.pop(rest[0], None)
        elif word == "define" and rest and self._active():
            name, *body = rest
            if name in with_parameters and body[:1] == ["("] and ")" in body:
                end = body.index(")")
                self.macros[name] = _Macro([token for token in body[1:end] if token != ","], body[end + 1 :])
            elif self.scope.tokens.find(name) is None:  # `#define IF 258` only repeats the parser's header
                self.macros[name] = _Macro(None, body)

    def _holds(self, test: list[str]) -> bool:
        def known(name: str) -> bool:
            self.assumed += [] if name in self.macros else [name]
            return name in self.macros

        text = re.sub(r"defined (?:\( (\w+) \)|(\w+))", lambda use: str(int(known(use[1] or use[2]))), " ".join(test))
        parser = Statements(self.scope, ChainMap())
        parser.tokens = ["0" if is_name(token) and not known(token) else token for token in self.expand(text.split())]
        try:
            value = parser.expression()
        except NotUnderstood:
            return False
        return isinstance(value, int) and value != 0


def _lines(text: str) -> Iterator[list[str]]:
    line: list[str] = []
    for token in (*filter(None, _TOKEN.findall(text)), "\n"):
        if token != "\n":
            line.append(token)
        elif line:
            yield line
            line = []


def _arguments(parameters: list[str], work: list[_Marked]) -> dict[str, list[_Marked]]:
    """Take a macro's arguments off the top of `work`."""
    names = ["__VA_ARGS__" if name == "..." else name for name in parameters] or [""]
    values: list[list[_Marked]] = [[]]
    work.pop()
    depth = 0
    while work and (entry := work.pop()) and (entry[0] != ")" or depth):
        depth += (entry[0] == "(") - (entry[0] == ")")
        if entry[0] == "," and not depth and len(values) < len(names):
            values.append([])
        else:
            values[-1].append(entry)
    return dict(zip(names, values, strict=False))


def _substitute(body: list[str], values: dict[str, list[_Marked]], inside: frozenset[str]) -> list[_Marked]:
    result: list[_Marked] = []
    for before, token in zip(["", *body], body, strict=False):
        pieces = values.get(token, [(token, inside)])
        if before == "#":
            result.append(('"' + " ".join(text for text, _ in pieces).replace('"', "'") + '"', inside))
        elif before == "##" and result and pieces:
            result[-1:] = [(result[-1][0] + pieces[0][0], inside), *pieces[1:]]
        elif token not in ("#", "##"):
            result += pieces
        if len(result) > _MAX_EXPANDED or (result and len(result[-1][0]) > _MAX_EXPANDED):
            raise TooComplex
    return result
