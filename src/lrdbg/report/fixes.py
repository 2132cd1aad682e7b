"""A fix that was tried: what it did to the conflicts and to the examples, and its diff."""

from collections import Counter
from collections.abc import Iterable, Iterator

from lrdbg.explain.fixes import Fix, Outcome
from lrdbg.grammar.model import Grammar
from lrdbg.report import symbols
from lrdbg.report.conflict_parts import INDENT, action_name, beside, measured
from lrdbg.report.diff import diff_lines
from lrdbg.report.lines import Line, Part, Piece, count, joined, line, prose
from lrdbg.report.wrap import cut
from lrdbg.tables import METHODS, LRTable

_MOST_SENTENCES = 4
_MOST_TOKENS = 120
_BRACKETS = (("[", "]"), ("{", "}"), ("‹", "›"))


def fix_summary(fix: Fix) -> Line:
    return line(Piece(fix.title, "strong"), ": ", measured(sum(fix.before.values()), sum(fix.after.values())))


def fix_lines(table: LRTable, fix: Fix, room: int) -> list[Line]:
    grammar = table.grammar
    lines = [prose(Piece("Fix: ", "heading"), fix_summary(fix)), *_reach(table, fix)]
    lines += _winners(grammar, fix, room)
    lines += _rejected(grammar, fix)
    lines += [prose(INDENT, note) for note in fix.notes]
    lines += [prose(INDENT, Piece("Left to do: ", "warning"), chore) for chore in fix.chores]
    if fix.text is not None:
        lines += [line(), *(cut(line(INDENT, row), room) for row in diff_lines(grammar.source.text, fix.text))]
    elif fix.method:
        lines.append(prose(INDENT, "The grammar stays as it is: choose the method with ", f"--method {fix.method}."))
    return lines


def _reach(table: LRTable, fix: Fix) -> Iterator[Line]:
    """Whose conflicts the headline counts, unless it is plain that they are all of this problem's and no others."""
    elsewhere = sum(fix.before.values()) - sum(fix.after.values()) - fix.removed
    if not elsewhere and not fix.remaining:
        return
    whole = fix.removed + fix.remaining
    own = (
        f"{fix.removed:,} of this problem's {whole:,}"
        if fix.remaining
        else f"this problem's {count(whole, 'conflict')}"
    )
    rest = f", and {elsewhere:,} elsewhere" if elsewhere > 0 else ""
    if elsewhere < 0 and fix.method:
        rest = f"; {METHODS[fix.method]} splits states of {METHODS[table.method]}, which repeats other conflicts"
    elif elsewhere < 0:
        rest = f", but adds {-elsewhere:,} elsewhere"
    yield prose(INDENT, f"It removes {own}{rest}.")


def _winners(grammar: Grammar, fix: Fix, room: int) -> Iterator[Line]:
    """Both kinds of winner show, if there are both."""
    decided = _distinct(each for each in fix.outcomes if each.winner and len(each.examples) > 1)
    seen = Counter[object]()
    turns: list[tuple[int, int]] = []
    for outcome in decided:
        seen[move := outcome.winner and outcome.winner.move] += 1
        turns.append((seen[move], len(turns)))
    shown = [decided[index] for _, index in sorted(turns)[:_MOST_SENTENCES]]
    if shown:
        yield prose(INDENT, "The tree that wins:" if len(decided) == 1 else "The trees that win:")
        rows = [(line(action_name(each.winner)), _bracketed(grammar, each)) for each in shown if each.winner]
        yield from (line(INDENT, row) for row in beside(rows, room - len(INDENT)))
        yield from _more(len(decided) - len(shown))


def _rejected(grammar: Grammar, fix: Fix) -> Iterator[Line]:
    for before, words in (True, "now rejects {}, which it accepted:"), (False, "still rejects {}:"):
        if found := _distinct(each for each in fix.outcomes if not each.accepted and each.accepted_before == before):
            warning = "The parser " + words.format("these sentences" if found[1:] else "this sentence")
            yield prose(INDENT, Piece(warning, "error" if before else "warning"))
            yield from (prose(INDENT * 2, _bracketed(grammar, each)) for each in found[:_MOST_SENTENCES])
            yield from _more(len(found) - _MOST_SENTENCES)
    if found := _distinct(each for each in fix.outcomes if each.accepted and not each.accepted_before):
        yield prose(INDENT, f"The parser now accepts {'these sentences' if found[1:] else 'this sentence'} too:")
        yield from (
            prose(INDENT * 2, _bracketed(grammar, each._replace(brackets=()))) for each in found[:_MOST_SENTENCES]
        )
        yield from _more(len(found) - _MOST_SENTENCES)


def _distinct(outcomes: Iterable[Outcome]) -> list[Outcome]:
    """One for each sentence, the shortest first."""
    return sorted({outcome.tokens: outcome for outcome in outcomes}.values(), key=lambda each: len(each.tokens))


def _more(number: int) -> list[Line]:
    return [line(INDENT * 2, Piece(f"and {number:,} more", "dim"))] if number > 0 else []


def _bracketed(grammar: Grammar, outcome: Outcome) -> Line:
    """In brackets that are not among the sentence's own tokens."""
    names = [symbols.symbol(grammar, token) for token in outcome.tokens[:_MOST_TOKENS]]
    used = {character for name in names for character in name.text}
    left, right = next(filter(used.isdisjoint, _BRACKETS), _BRACKETS[-1])
    opening, closing = Counter(start for start, _ in outcome.brackets), Counter(end - 1 for _, end in outcome.brackets)
    words: list[Part] = [
        [Piece(left * opening[at], "conflict"), name, Piece(right * closing[at], "conflict")]
        for at, name in enumerate(names)
    ]
    words += [Piece("…", "dim")] if len(outcome.tokens) > len(names) else []
    return line(joined(" ", words) or symbols.EPSILON)
