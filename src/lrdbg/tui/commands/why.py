"""Asking why: of an error, a token, a lookahead or a set. And going on after an error."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from lrdbg.grammar.model import Mask, SymbolId, members
from lrdbg.grammar.sets import sets_of
from lrdbg.limits import Progress
from lrdbg.parsing.history import ParseError, Repair
from lrdbg.parsing.lr import LRRun
from lrdbg.places import AtRule, AtState
from lrdbg.report import symbols
from lrdbg.report.lines import Line, Piece, heading, line, prose
from lrdbg.report.messages import diagnostic_lines, error_diagnostic
from lrdbg.report.tokens import why_token_lines
from lrdbg.tables import LLTable, LRTable
from lrdbg.tables.actions import Move
from lrdbg.text.diagnostics import fault
from lrdbg.tui.commands.registry import Group
from lrdbg.tui.commands.stepping import travel
from lrdbg.tui.desk import THINK, Desk
from lrdbg.tui.dialog import Dialog, Option
from lrdbg.tui.panes.why import Answer

if TYPE_CHECKING:
    from lrdbg.explain.rejection import Rejection

GROUP = Group("Errors and reasons")
_MOST_EXPECTED = 8
Reasons = Callable[[SymbolId], Sequence[Line]]


@GROUP.add("w", "Why this error, token or member?")
def ask_why(desk: Desk) -> None:
    from lrdbg.tui.commands.conflicts import explain_conflict

    debugger, deck, pane = desk.debugger, desk.deck, desk.pane
    playback = None if debugger.browsing else debugger.playback
    at_error = playback is not None and playback.error is not None
    if pane is deck.input and not (at_error and deck.input.token == desk.playback.now.position):
        _why_token(desk, deck.input.token)
    elif pane is deck.sets:
        _why_member(desk, *deck.sets.entry)
    elif at_error:
        _why_rejected(desk)
    elif pane is deck.items and isinstance(place := pane.hovered(), AtState | AtRule):
        _why_lookahead(desk, place)
    elif debugger.conflict:
        deck.focus(deck.why)
        explain_conflict(desk, debugger.conflict)
    elif not _why_action(desk):
        if not playback:
            raise fault("Ask why on a step, a reduction's cell, an item, a set or a token.")
        _why_token(desk, playback.now.position)


def _tell(desk: Desk, title: str, lines: Iterable[Line]) -> None:
    made = list(lines)
    desk.answer(Answer(title, lambda room: made, [("enter", "go there")]))


def _why_token(desk: Desk, index: int) -> None:
    run = desk.playback.run
    steps = [step for step in run.steps_at(index)[-1:] if run.move(step) in (Move.SHIFT, Move.ERROR)]
    _tell(desk, "token", why_token_lines(run.tokens, index, run[steps[0]].lookahead if steps else None))


def _why_action(desk: Desk) -> bool:
    """Why the selected cell reduces or predicts, if it does."""
    from lrdbg.report import origins

    table, (_, row, symbol, *_) = desk.debugger.build.table, desk.debugger.selection
    match table.cell(row, symbol) if symbol is not None and table.grammar.is_terminal(symbol) else ():
        case [(Move.PREDICT, rule)] if symbol is not None:
            _tell(desk, "prediction", origins.predict_lines(table.grammar, rule, symbol))
        case [(Move.REDUCE | Move.ACCEPT, rule)] if symbol is not None and isinstance(table, LRTable):
            _tell(desk, "lookahead", origins.lookahead_lines(table, row, table.items.completed(rule), symbol))
        case _:
            return False
    return True


def _why_lookahead(desk: Desk, place: AtState | AtRule) -> None:
    from lrdbg.report import origins

    table = desk.debugger.build.table
    if isinstance(place, AtRule) and isinstance(table, LLTable):
        _ask_member(
            desk, "predict set", table.predicts[place.rule], partial(origins.predict_lines, table.grammar, place.rule)
        )
    elif isinstance(place, AtState) and place.item is not None and isinstance(table, LRTable):
        mask = table.item_lookaheads(place.state)[place.item]
        reductions = zip(table.automaton.cores[place.state].reductions, table.lookaheads[place.state], strict=True)
        mask |= next((own for rule, own in reductions if table.items.completed(rule) == place.item), 0)
        _ask_member(desk, "lookahead", mask, partial(origins.lookahead_lines, table, place.state, place.item))


def _why_member(desk: Desk, symbol: SymbolId, kind: str) -> None:
    from lrdbg.report import origins

    grammar = desk.debugger.build.grammar
    sets, title = sets_of(grammar), f"{kind}({grammar.names[symbol]})"
    if kind == "FOLLOW":
        _ask_member(desk, title, sets.follow[symbol], partial(origins.follow_lines, grammar, symbol))
    elif kind == "FIRST":
        empty = partial(origins.nullable_lines, grammar, symbol) if sets.nullable[symbol] else None
        _ask_member(desk, title, sets.first[symbol], partial(origins.first_lines, grammar, symbol), empty)
    else:
        _tell(desk, "nullable", origins.nullable_lines(grammar, symbol))


def _ask_member(
    desk: Desk, title: str, mask: Mask, reasons: Reasons, empty: Callable[[], Sequence[Line]] | None = None
) -> None:
    grammar, lookahead = desk.debugger.build.grammar, desk.debugger.selection.symbol
    terminals = sorted(members(mask), key=lambda terminal: terminal != lookahead)
    asked: list[tuple[Piece, Callable[[], Sequence[Line]]]]
    asked = [(symbols.symbol(grammar, terminal), partial(reasons, terminal)) for terminal in terminals]
    asked += [(symbols.EPSILON, empty)] if empty else []

    def option(name: Piece, lines: Callable[[], Sequence[Line]]) -> Option:
        return Option(line(" ", name), lambda: _tell(desk, title, lines()), lambda room: lines())

    options = [option(*each) for each in asked]
    if not options:
        raise fault("This set is empty, or the method gives the item no lookaheads.")
    if options[1:]:
        desk.dialog = Dialog.filtering(f"Why? {title}", options, "keep it open")
    else:
        options[0].choose()


def _rejection(desk: Desk, error: ParseError, take: Callable[["Rejection"], None]) -> None:
    run = desk.playback.run

    def work(progress: Progress) -> Iterator["Rejection"]:
        from lrdbg.explain.rejection import why_rejected

        yield why_rejected(run, error, progress)

    desk.jobs.start(THINK, work, lambda found: take(found) if desk.playback.run is run else None, wait=0.2)


def _why_rejected(desk: Desk) -> None:
    run, error = desk.playback.run, desk.playback.error
    assert error

    def tell(rejection: "Rejection") -> None:
        from lrdbg.report.rejection import rejection_lines

        def lines(room: int) -> Iterator[Line]:
            yield from diagnostic_lines(error_diagnostic(run, error, _MOST_EXPECTED), max(room // 2 - 10, 8))
            yield from (line(), *rejection_lines(run, error, rejection))
            if rejection.lost and rejection.lost.choices:
                yield from (line(), prose("Press ", Piece("o", "key"), " to go there and take the other action."))
            if error.kind == "lexical":
                yield from (line(), *why_token_lines(run.tokens, error.position))
            elif error.expected.bit_count() > _MOST_EXPECTED:
                yield from (line(), heading("All that could have come"))
                yield prose("  ", symbols.terminals(run.grammar, error.expected))

        desk.answer(Answer("rejected", lines, [("r", "repair")] * desk.playback.can_repair + [("enter", "go there")]))

    _rejection(desk, error, tell)


def take_lost_action(desk: Desk, otherwise: Callable[[Desk], None] | None) -> None:
    def take(rejection: "Rejection") -> None:
        lost = rejection.lost
        if otherwise and not (lost and lost.choices):
            otherwise(desk)
            return
        if not lost or not lost.choices:
            raise fault("No other action gets past this error. Press w for the reason.")
        travel(desk, lambda playback: playback.fork(lost.step, lost.choices))
        desk.say(
            f"The parse was lost here. This run now takes {symbols.brief(lost.wanted)}; ",
            Piece("c", "key"),
            " goes on.",
        )

    assert desk.playback.error
    _rejection(desk, desk.playback.error, take)


@GROUP.add("r", "Repair the error, for this run")
def repair(desk: Desk) -> None:
    playback = desk.playback
    run, error = playback.run, playback.error or next(iter(playback.run.errors[-1:]), None)
    if not error:
        raise fault("There is no error to repair.")
    if not isinstance(run, LRRun) or not playback.can_repair:
        how = "by the grammar's error rules" if isinstance(run, LRRun) else "at FOLLOW sets"
        raise fault(f"This parser recovers by itself, {how}. Step on to watch it.")

    def work(progress: Progress) -> Iterator[list[Option]]:
        from lrdbg.parsing.repair import repairs
        from lrdbg.report.rejection import repair_line

        found = enumerate(repairs(run, error), 1)
        yield [Option(repair_line(run, error, each), partial(apply, each), key=str(number)) for number, each in found]

    def apply(chosen: Repair) -> None:
        travel(desk, lambda playback: playback.repair(error, chosen))

    def offer(options: list[Option]) -> None:
        if not options:
            raise fault("No small edit gets past this error.")
        lead = [*diagnostic_lines(error_diagnostic(run, error), 28)][1:]
        desk.dialog = Dialog("Repair, for this run only", options, lead=lead, verb="apply")

    desk.jobs.start(THINK, work, offer, wait=0.3)


@GROUP.add("E", "Next error")
def next_error(desk: Desk) -> None:
    playback = desk.playback
    steps = [error.step for error in playback.run.errors]
    if not steps and playback.run.done:
        raise fault("This input has no error.")
    if playback.run.done:
        travel(desk, lambda playback: playback.go(next((step for step in steps if step > playback.step), steps[0])))
    else:
        travel(desk, lambda playback: playback.search(lambda step: playback.run.move(step) == Move.ERROR, 1))
