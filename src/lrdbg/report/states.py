"""One state as the item browser shows it: kernel, closure, and the ways in and out."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from lrdbg.explain.cells import cell_items
from lrdbg.grammar.model import Grammar, Level, Mask, SymbolId, members
from lrdbg.grammar.sets import sets_of
from lrdbg.places import AtCell, AtRule, AtState, AtText
from lrdbg.report import symbols
from lrdbg.report.lines import Line, Piece, count, joined, line, prose
from lrdbg.tables import LLTable, LRTable
from lrdbg.tables.actions import Action, Move
from lrdbg.tables.table import Settled

_WIDEST_ITEM = 44
_ACTIONS_ON_A_LINE = 6


def _section(title: str) -> Line:
    return line(Piece(title, "heading"))


def _lookaheads(grammar: Grammar, mask: Mask, contested: Mask, first: SymbolId | None, most: int | None) -> list[Piece]:
    """A long set is cut short, and then starts with what matters most."""
    shown = list(members(mask))
    if most is not None and len(shown) > most:
        shown.sort(key=lambda terminal: (terminal != first, not contested >> terminal & 1))
    pieces = [
        Piece(grammar.names[t], "conflict" if contested >> t & 1 else "lit" if t == first else "dim")
        for t in shown[:most]
    ]
    return joined(" ", [*pieces, *([Piece(f"+{len(shown) - len(pieces)}", "dim")] if len(shown) > len(pieces) else [])])


class StateView(NamedTuple):
    """Lines that are made one at a time, since a state can have a thousand items."""

    table: LRTable
    state: int
    lookaheads: dict[int, Mask]
    contested: dict[int, Mask]
    """By item: the lookaheads on which it takes part in a conflict."""
    column: int

    @classmethod
    def of(cls, table: LRTable, state: int, room: int = 2 * _WIDEST_ITEM) -> "StateView":
        contested: dict[int, Mask] = {}
        for terminal in members(table.conflicted.get(state, 0)):
            for item in cell_items(table, state, terminal):
                contested[item] = contested.get(item, 0) | 1 << terminal
        lookaheads = table.item_lookaheads(state)
        widths = (line(symbols.item(table.items, item)).width for item in list(lookaheads)[:40])
        return cls(table, state, lookaheads, contested, max((w for w in widths if w <= room * 2 // 3), default=0))

    def rows(self) -> list[Line | int]:
        """Finished lines, and items to be given to `item_line`."""
        items, kernel = list(self.lookaheads), len(self.table.automaton.cores[self.state].kernel)
        closure: list[Line | int] = [_section("closure"), *items[kernel:]] if items[kernel:] else []
        return [_section("kernel"), *items[:kernel], *closure, *self._ways_out(), *self._settled(), *self._ways_in()]

    def item_line(self, item: int, lookahead: SymbolId | None = None, most: int | None = None) -> Line:
        text, contested = line(symbols.item(self.table.items, item)), self.contested.get(item, 0)
        reduces = not self.table.items.rest(item)
        marks = (contested, lookahead) if reduces else (0, None)
        masks = _lookaheads(self.table.grammar, self.lookaheads[item], *marks, most)
        gap = " " * max(self.column - text.width + 2, 2) if masks else ""
        return line(Piece("!", "conflict") if contested else " ", text, gap, masks, place=AtState(self.state, item))

    def _ways_out(self) -> Iterator[Line]:
        table, grammar = self.table, self.table.grammar
        yield _section("actions")
        shifts, lookaheads, errors, _ = table.resolution(self.state)
        contested = table.conflicted.get(self.state, 0)
        for terminal in members(contested):
            words = Piece(" or ".join(map(symbols.brief, table.cell(self.state, terminal))), "conflict")
            place = AtCell(self.state, terminal)
            yield line(Piece("!", "conflict"), symbols.symbol(grammar, terminal), "  ", words, place=place)
        for rule, mask in zip(table.automaton.cores[self.state].reductions, lookaheads, strict=True):
            if plain := mask & ~contested & ~errors:
                words = Piece(f"reduce {rule}", "reduce") if rule else Piece("accept", "accept")
                yield line(" ", symbols.terminals(grammar, plain, _ACTIONS_ON_A_LINE), "  ", words, place=AtRule(rule))
        for symbol, target in sorted(table.transitions(self.state).items()):
            action = Action(Move.SHIFT if shifts >> symbol & 1 else Move.GOTO, target)
            yield line(
                " ", symbols.symbol(grammar, symbol), "  ", symbols.action(grammar, action), place=AtState(target)
            )

    def _settled(self) -> Iterator[Line]:
        grammar = self.table.grammar
        for index, settled in enumerate(self.table.settled(self.state)):
            if not index:
                yield _section("settled by precedence")
            place = AtText(grammar.source, deciding_level(grammar, settled).span)
            winner = Piece(settled.winner, settled.winner)
            name = symbols.symbol(grammar, settled.lookahead)
            yield line(" ", name, "  ", winner, Piece(f"  {settled_reason(grammar, settled)}", "dim"), place=place)

    def _ways_in(self) -> Iterator[Line]:
        table, symbol = self.table, self.table.automaton.accessing_symbol(self.state)
        if symbol is not None:
            before = table.predecessors(self.state)
            yield line(
                Piece("reached on ", "heading"), symbols.symbol(table.grammar, symbol), "" if before else " (never)"
            )
            yield from (line(" from ", Piece(str(state), "goto"), place=AtState(state)) for state in before)
        if others := table.isocores(self.state):
            title = "split by IELR from" if table.method == "ielr" else "same core as"
            yield _section(f"{title} {count(len(others), 'other state')}")
            yield from (line(" state ", Piece(str(state), "goto"), place=AtState(state)) for state in others)


def deciding_level(grammar: Grammar, settled: Settled) -> Level:
    level = (
        grammar.rules[settled.rule].level if settled.winner == "reduce" else grammar.symbols[settled.lookahead].level
    )
    assert level
    return level


def settled_reason(grammar: Grammar, settled: Settled) -> str:
    name, level = grammar.names[settled.lookahead], deciding_level(grammar, settled)
    where = f"line {grammar.source.line_of(level.span.start)}"
    if settled.reason == "associativity":
        return f"{name} is %{level.associativity}, like rule {settled.rule} ({where})"
    tighter, looser = (name, f"rule {settled.rule}")[:: 1 if settled.winner == "shift" else -1]
    return f"{tighter} binds tighter than {looser} ({where})"


def state_lines(table: LRTable, state: int) -> Iterator[Line]:
    view = StateView.of(table, state)
    yield line(Piece(f"state {state}", "strong"))
    for row in view.rows():
        yield line("  ", view.item_line(row) if isinstance(row, int) else row)


def alternatives_lines(table: LLTable, nonterminal: SymbolId, lookahead: SymbolId | None = None) -> Iterator[Line]:
    """The LL(1) counterpart of a state."""
    grammar, sets, contested = table.grammar, sets_of(table.grammar), table.conflicted.get(nonterminal, 0)

    def set_line(title: Literal["FIRST", "FOLLOW", "predict"], mask: Mask, empty: bool, rule: int | None) -> Line:
        marks = (contested, lookahead) if title == "predict" else (0, None)
        parts = [*([_lookaheads(grammar, mask, *marks, None)] if mask else []), *([[symbols.EPSILON]] if empty else [])]
        indent, place = ("", None) if rule is None else ("    ", AtRule(rule))
        return prose(indent, Piece(title.ljust(8), "heading"), joined(" ", parts), place=place)

    yield set_line("FIRST", sets.first[nonterminal], sets.nullable[nonterminal], None)
    yield set_line("FOLLOW", sets.follow[nonterminal], False, None)
    for rule in grammar.rules_of[nonterminal]:
        mark = Piece("!", "conflict") if table.predicts[rule] & contested else Piece(" ")
        yield line(mark, Piece(f"{rule:<2} ", "dim"), symbols.rule(grammar, rule), place=AtRule(rule))
        yield set_line("FIRST", *sets.first_of(grammar.rules[rule].rhs), rule)
        yield set_line("predict", table.predicts[rule], False, rule)
