"""Punctuation that was missing some tokens before the error, as a `}` is before the head of the next function.

A `Repair` edits only at the error. So these pop what was parsed since, and insert the mark and those tokens again.
"""

from collections.abc import Iterator
from itertools import islice

from lrdbg.grammar.model import SymbolId
from lrdbg.parsing.history import Flag, ParseError, Repair
from lrdbg.parsing.lr import LRRun
from lrdbg.parsing.neighbours import followers
from lrdbg.parsing.probe import Stack
from lrdbg.parsing.repair.habits import habits_of
from lrdbg.parsing.repair.race import Entrant, Track
from lrdbg.tables.actions import Move

_MOST_ENTRIES = 8
_MOST_TOKENS = 60


def earlier_marks(run: LRRun, error: ParseError, track: Track) -> Iterator[Entrant]:
    marks, follow = habits_of(run.tokens.lexer).marks, followers(run.grammar)
    for pop, node, kinds in _way_back(run, error):
        for mark in marks if kinds and track.work > 0 else ():
            if follow[mark] >> kinds[0] & 1 and (stack := track.insert(Stack(node), (mark, *kinds))):
                yield Repair(0, (mark, *kinds), pop), stack


def backs_up_to(run: LRRun, error: ParseError, repair: Repair) -> int | None:
    """If the repair amounts to inserting its first token before an earlier one of the input, that one's index."""
    for pop, node, kinds in _way_back(run, error) if repair.pop and not repair.delete else ():
        if pop == repair.pop and kinds and kinds == repair.insert[1:]:
            return run.positions[node]
    return None


def _way_back(run: LRRun, error: ParseError) -> Iterator[tuple[int, int, tuple[SymbolId, ...]]]:
    """How many entries to pop, the node that this leaves, and the tokens since; never past an earlier repair."""
    kinds: tuple[SymbolId, ...] = ()
    above = error.since
    for pop, node in enumerate(islice(run.nodes(error.since), 1, _MOST_ENTRIES + 1), 1):
        if error.position - run.positions[node] > _MOST_TOKENS:
            return
        steps = [run[step] for step in range(node, above) if run.move(step) != Move.REDUCE]
        if any(step.action.move != Move.SHIFT or step.flags & Flag.INSERTED for step in steps):
            return
        kinds, above = (*(step.lookahead for step in steps), *kinds), node
        yield pop, node, kinds
