"""What the names in a flex file's C code mean: tokens, start conditions, variables and helper functions."""

import re
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from lrdbg.grammar.model import Grammar, SymbolId
from lrdbg.lexer.customs import operator_spellings, stem
from lrdbg.lexer.flex.machine import END, UNDEFINED
from lrdbg.lexer.flex.program import Program

_FIRST_CODE = 1 << 20
"""Tokens with no declared number get one from here on, clear of all that a file declares."""


class TokenCodes:
    """The values that actions return for a grammar's terminals."""

    def __init__(self, grammar: Grammar) -> None:
        self.kinds: dict[int, SymbolId] = {0: END, -1: END}
        self.codes: dict[SymbolId, int] = {grammar.end: 0}
        self.named: set[int] = set()
        """The values whose names the C code has used."""
        self._textbook = grammar.notation != "yacc"
        self._by_name = {"YYEOF": 0, "YYUNDEF": UNDEFINED, "YYerror": UNDEFINED}
        prefix = re.search(r'%define\s+api\.token\.prefix\s*[{"]\s*(\w+)', grammar.source.text)
        self._prefix = prefix[1] if prefix else ""
        for terminal in grammar.terminals:
            symbol = grammar.symbols[terminal]
            text = symbol.literal or symbol.name
            if terminal not in (grammar.end, grammar.error):
                character = len(text) == 1 and text.isascii() and not symbol.identifier
                code = self.codes[terminal] = symbol.code or (ord(text) if character else _FIRST_CODE + terminal)
                self.kinds[code] = terminal
            if terminal != grammar.error and (name := symbol.identifier or (self._textbook and text)):
                self._by_name[name] = self.codes[terminal]

    def find(self, name: str) -> int | None:
        """The value of a token's C name, as in `NUM`, `TOK_NUM` or `yy::parser::token::NUM`."""
        name = name.rpartition("::")[2]
        guesses = [name.removeprefix(self._prefix), name]
        if self._textbook and not name.islower():
            guesses += [stem(name), stem(name).upper(), *operator_spellings(stem(name))]
        return next((self._by_name[guess] for guess in guesses if guess in self._by_name), None)


class Function(NamedTuple):
    parameters: list[str]
    body: list[str]


@dataclass
class Scope:
    """What all the C code of one file shares."""

    tokens: TokenCodes
    conditions: dict[str, int]
    functions: dict[str, Function] = field(default_factory=dict)
    statics: list[Program] = field(default_factory=list)
    """Programs that give static variables their first values."""
    entered: set[int] = field(default_factory=lambda: {0})
    """The start conditions that the C code names."""
    serial: "count[int]" = field(default_factory=count)

    def fresh(self, name: str) -> str:
        """A name for a variable or a label that no other has."""
        return f"{name}#{next(self.serial)}"
