"""What people tend to get wrong, which decides between repairs that parse equally well."""

from functools import lru_cache

from lrdbg.grammar.model import SymbolId
from lrdbg.lexer.tokens import INVALID, NO_RULE, Lexer, Token
from lrdbg.parsing.history import Repair

_CLOSERS = (";", ")", "]", "}")
_PUNCTUATION = (*_CLOSERS, ",", ":")
_DELETION, _CLASS, _ENDING, _OTHER = range(len(_PUNCTUATION), len(_PUNCTUATION) + 4)


class Habits:
    def __init__(self, lexer: Lexer) -> None:
        grammar = lexer.grammar
        self.classes = {rule.kind for rule in lexer.rules if rule.form == "pattern"}
        """The terminals with many spellings, such as names and numbers."""
        self.spellings = {t: grammar.symbols[t].literal or grammar.names[t] for t in grammar.terminals}
        for rule in reversed(lexer.rules):
            if rule.form == "spelling" and rule.kind >= 0:
                self.spellings[rule.kind] = rule.text
                if rule.origin == "declared":
                    self.classes.discard(rule.kind)
        self.closers = [t for t, text in self.spellings.items() if text in _CLOSERS]
        endings = {rule.rhs[-1] for rule in grammar.rules if len(rule.rhs) > 1 and rule.rhs[0] != rule.lhs}
        self.rarity = [
            _PUNCTUATION.index(text)
            if text in _PUNCTUATION
            else _CLASS
            if t in self.classes
            else (_ENDING if t in endings else _OTHER)
            for t, text in self.spellings.items()
        ]
        """By terminal: the lower, the more often it is left out."""

    def oddness(self, repair: Repair, token: Token) -> tuple[int, int, int, tuple[SymbolId, ...]]:
        """Missing punctuation is the likeliest; then a stray token, any other missing token, and a wrong one."""
        edits, rarity = repair.delete + len(repair.insert), sum(self.rarity[kind] for kind in repair.insert)
        if token.kind == INVALID and token.rule != NO_RULE and edits == 2 and rarity == _CLASS:
            edits = 0  # a malformed name or number was meant as one
        return repair.pop, edits, rarity + _DELETION * repair.delete, repair.insert


@lru_cache(maxsize=8)
def habits_of(lexer: Lexer) -> Habits:
    return Habits(lexer)
