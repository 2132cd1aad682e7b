"""What people tend to get wrong, which decides between repairs that parse equally well."""

from functools import lru_cache

from lrdbg.grammar.model import SymbolId
from lrdbg.lexer.tokens import INVALID, NO_RULE, Lexer, Token
from lrdbg.parsing.history import Repair

_PUNCTUATION = (";", ")", "]", "}", ",", ":")
_OPENERS = ("(", "[", "{")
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
        self.marks = [t for t, text in self.spellings.items() if text in _PUNCTUATION + _OPENERS]
        """Brackets and separators."""
        endings = {rule.rhs[-1] for rule in grammar.rules if len(rule.rhs) > 1 and rule.rhs[0] != rule.lhs}
        self.rarity = [self._rarity(terminal, terminal in endings) for terminal in grammar.terminals]
        """By terminal: the lower, the more often it is left out."""

    def _rarity(self, terminal: SymbolId, ends_a_rule: bool) -> int:
        if self.spellings[terminal] in _PUNCTUATION:
            return _PUNCTUATION.index(self.spellings[terminal])
        return _CLASS if terminal in self.classes else _ENDING if ends_a_rule else _OTHER

    def oddness(self, repair: Repair, token: Token) -> tuple[int, int, int, tuple[SymbolId, ...]]:
        """Missing punctuation is the likeliest; then a stray token, any other missing token, and a wrong one."""
        if repair.pop and repair.insert:  # one mark further back, which is likelier than a wrong token
            return 2, self.rarity[repair.insert[0]] - _OTHER, repair.pop, repair.insert
        edits, rarity = repair.delete + len(repair.insert), sum(self.rarity[kind] for kind in repair.insert)
        if token.kind == INVALID and token.rule != NO_RULE and edits == 2 and rarity == _CLASS:
            edits = 0  # a malformed name or number was meant as one
        return edits, rarity + _DELETION * repair.delete, repair.pop, repair.insert


@lru_cache(maxsize=8)
def habits_of(lexer: Lexer) -> Habits:
    return Habits(lexer)
