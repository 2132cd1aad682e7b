"""The predictive table."""

from functools import cached_property

from lrdbg.grammar.model import Grammar, Mask, SymbolId, members
from lrdbg.grammar.sets import sets_of
from lrdbg.tables.actions import Action, Cell, Move
from lrdbg.tables.items import items_of
from lrdbg.tables.table import Conflict


class LLTable:
    """A row for each nonterminal. Where `LRTable` speaks of a state, this takes the nonterminal."""

    method = "ll1"

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.items = items_of(grammar)
        sets = sets_of(grammar)
        self.predicts = [sets.predict(rule) for rule in range(len(grammar.rules))]
        self.rows = [symbol for symbol in grammar.nonterminals if symbol != grammar.added_symbol]
        self.size = len(self.rows)

    def cell(self, nonterminal: SymbolId, terminal: SymbolId) -> Cell:
        rules = self.grammar.rules_of[nonterminal] if terminal >= 0 else ()
        return tuple(Action(Move.PREDICT, rule) for rule in rules if self.predicts[rule] >> terminal & 1)

    contenders = cell

    def terminals(self, nonterminal: SymbolId) -> Mask:
        mask = 0
        for rule in self.grammar.rules_of[nonterminal]:
            mask |= self.predicts[rule]
        return mask

    def filled(self, nonterminal: SymbolId) -> list[SymbolId]:
        return list(members(self.terminals(nonterminal)))

    @cached_property
    def conflicted(self) -> dict[SymbolId, Mask]:
        found = {}
        for nonterminal in self.rows:
            seen = contested = 0
            for rule in self.grammar.rules_of[nonterminal]:
                contested |= seen & self.predicts[rule]
                seen |= self.predicts[rule]
            if contested:
                found[nonterminal] = contested
        return found

    @cached_property
    def conflicts(self) -> list[Conflict]:
        return [Conflict(a, t, self.cell(a, t)) for a, mask in self.conflicted.items() for t in members(mask)]

    @property
    def conflict_counts(self) -> dict[str, int]:
        return {"predict": sum(mask.bit_count() for mask in self.conflicted.values())}
