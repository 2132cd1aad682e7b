"""The automaton as DOT, and through Graphviz as a picture."""

import shutil
import subprocess
from collections import Counter
from collections.abc import Iterator

from lrdbg.export.dot import FONT, marked_up, quoted
from lrdbg.export.neighbourhood import Part, neighbourhood, whole
from lrdbg.export.palette import COLOURS, CONFLICT_SHADE, INK, RULE, SHADE
from lrdbg.grammar.model import Grammar, Mask, members
from lrdbg.report import symbols
from lrdbg.report.lines import clipped, count, line
from lrdbg.report.states import StateView
from lrdbg.tables import METHODS, LRTable
from lrdbg.tables.actions import ACCEPT, Cell
from lrdbg.text.diagnostics import fault

_ROOMY = 400
"""Up to this many items in the picture, every state shows its closure."""
_MOST_ITEMS = 40
_MOST_NOTES = 6
_MOST_LOOKAHEADS = 12
_LONGEST_TEXT = 160
_HEADER_SHADE = "#dfeaf0"
_SECONDS = 120
_OPTIONS = {"pdf": ["-Gsize=199,199"], "png": ["-Gdpi=144", "-Gsize=56,56"]}
"""Sizes in inches: the largest PDF page, and a bitmap that still opens."""


def graph_bytes(table: LRTable, form: str, state: int | None, depth: int) -> bytes:
    """The whole automaton, or the neighbourhood of `state`. `form` is dot, svg, pdf or png."""
    part = whole(table) if state is None else neighbourhood(table, state, depth)
    text = "".join(f"{row}\n" for row in _dot_lines(table, part, state)).encode()
    return text if form == "dot" else _rendered(text, form)


def _dot_lines(table: LRTable, part: Part, centre: int | None) -> Iterator[str]:
    grammar = table.grammar
    views = [StateView.of(table, state) for state in part.states]
    roomy = sum(len(view.lookaheads) for view in views) <= _ROOMY
    ways_out, ways_in = Counter(edge[0] for edge in part.edges), Counter(edge[2] for edge in part.edges)
    extent = count(table.size, "state") if centre is None else f"around state {centre} of {table.size:,}"
    yield "digraph automaton {"
    yield "  graph [rankdir=LR, nodesep=0.25, ranksep=0.35, pad=0.2, labelloc=t, labeljust=l,"
    yield f'    fontname="{FONT}", fontsize=14, label={quoted(f"{METHODS[table.method]} automaton, {extent}")}]'
    yield f'  node [shape=plain, fontname="{FONT}", fontsize=11, fontcolor="{INK}"]'
    yield f'  edge [fontname="{FONT}", fontsize=12, arrowsize=0.7, arrowhead=vee]'
    for view in views:
        state = view.state
        unseen = len(table.predecessors(state)) - ways_in[state], len(table.transitions(state)) - ways_out[state]
        rows = [*_item_rows(view, roomy or state == centre), *_action_rows(view), *_unseen_rows(*unseen)]
        yield from _node(state, rows, state in table.conflicted, state == centre)
    for source, symbol, target in part.edges:
        shifts = grammar.is_terminal(symbol)
        colour, style = (COLOURS["shift"], "") if shifts else (COLOURS["goto"], ", style=dashed")
        label = quoted(f" {clipped(grammar.names[symbol], _LONGEST_TEXT)} ")
        yield f'  {source} -> {target} [label={label}, color="{colour}", fontcolor="{colour}"{style}]'
    yield "}"


def _node(state: int, rows: list[str], conflicted: bool, central: bool) -> Iterator[str]:
    border = COLOURS["conflict"] if conflicted else COLOURS["goto"] if central else RULE
    fill, ink = (border, "#ffffff") if conflicted or central else (_HEADER_SHADE, INK)
    title = f"State {state}" + (": conflict" if conflicted else "")
    frame = f'border="{3 if central else 1}" color="{border}" bgcolor="#ffffff"'
    yield f'  {state} [label=<<table {frame} cellborder="0" cellspacing="0" cellpadding="3">'
    yield f'    <tr><td colspan="2" align="left" bgcolor="{fill}"><font color="{ink}"><b>{title}</b></font></td></tr>'
    yield from (f"    <tr>{row}</tr>" for row in rows)
    yield "  </table>>]"


def _item_rows(view: StateView, with_closure: bool) -> Iterator[str]:
    """The closure is shaded, as in a textbook. An item in a conflict is the last to be left out."""
    table, items = view.table, list(view.lookaheads)
    kernel = table.automaton.cores[view.state].kernel
    wanted = [item for item in items if with_closure or item in kernel or item in view.contested]
    shown = set(sorted(wanted, key=lambda item: item not in view.contested)[:_MOST_ITEMS])
    for item in filter(shown.__contains__, items):
        text, contested = line(symbols.item(table.items, item)).text, item in view.contested
        fill = CONFLICT_SHADE if contested else "" if item in kernel else SHADE
        words = _cell(f"! {text}", COLOURS["conflict"], fill) if contested else _cell(text, "", fill)
        yield words + _cell(_names(table.grammar, view.lookaheads[item]), COLOURS["dim"], fill)
    if len(shown) < len(items):
        yield _cell(f"… {count(len(items) - len(shown), 'more item')}", COLOURS["dim"], SHADE, span=2)


def _action_rows(view: StateView) -> Iterator[str]:
    table, grammar = view.table, view.table.grammar
    rivals: dict[Cell, Mask] = {}
    for terminal in members(table.conflicted.get(view.state, 0)):
        cell = table.cell(view.state, terminal)
        rivals[cell] = rivals.get(cell, 0) | 1 << terminal
    notes = [f"{' or '.join(map(symbols.brief, cell))} on {_names(grammar, mask)}" for cell, mask in rivals.items()]
    if len(notes) > _MOST_NOTES + 1:
        notes[_MOST_NOTES:] = [f"… {len(notes) - _MOST_NOTES} more conflicts"]
    yield from (_cell(note, COLOURS["conflict"], span=2) for note in notes)
    if table.cell(view.state, grammar.end) == (ACCEPT,):
        yield _cell(f"accept on {grammar.names[grammar.end]}", COLOURS["accept"], span=2)


def _unseen_rows(ways_in: int, ways_out: int) -> Iterator[str]:
    if ways := [f"{number:,} {way}" for number, way in ((ways_in, "in"), (ways_out, "out")) if number]:
        yield _cell(f"not drawn: {', '.join(ways)}", COLOURS["dim"], span=2)


def _names(grammar: Grammar, mask: Mask) -> str:
    return line(symbols.terminals(grammar, mask, _MOST_LOOKAHEADS)).text


def _cell(text: str, ink: str, fill: str = "", span: int = 1) -> str:
    """One run of text a cell: Graphviz spaces several badly."""
    words = marked_up(clipped(text, _LONGEST_TEXT))
    attributes = (f' colspan="{span}"' if span > 1 else "") + (f' bgcolor="{fill}"' if fill else "")
    words = f'<font color="{ink}">{words}</font>' if ink and words else words
    return f'<td align="left"{attributes}>{words}</td>'


def _rendered(text: bytes, form: str) -> bytes:
    program = shutil.which("dot")
    if program is None:
        raise fault(
            f"drawing the automaton as {form.upper()} needs Graphviz, and its program dot is not on the PATH; "
            "install it (apt install graphviz, brew install graphviz or winget install graphviz), or write a .dot file"
        )
    command = [program, f"-T{form}", *_OPTIONS.get(form, ())]
    try:
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as dot:
            try:
                picture, complaint = dot.communicate(text, _SECONDS)
            finally:
                dot.kill()  # after Ctrl-C or the time limit it is still running
                dot.wait()
    except subprocess.TimeoutExpired as error:
        raise fault(f"Graphviz did not finish in {_SECONDS} s; draw less with --state N --depth K") from error
    except OSError as error:
        raise fault(f"{program} cannot be run: {(error.strerror or str(error)).lower()}") from error
    if dot.returncode or not picture:
        reason = complaint.decode(errors="replace").strip().partition("\n")[0] or f"exit status {dot.returncode}"
        raise fault(f"Graphviz failed: {reason}")
    return picture
