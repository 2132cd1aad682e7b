"""The conflicts of a predictive table: what competes, why, an example for each rule, and the rewrite."""

from collections.abc import Iterator, Sequence

from lrdbg.explain.ll1 import Attempt, LLExplanation, explain_ll1, group_ll1_conflicts, recursion_chain
from lrdbg.explain.membership import Link, follow_chain, predict_chain
from lrdbg.grammar.model import Grammar, SymbolId
from lrdbg.limits import Progress, silent
from lrdbg.places import AtCell, AtRule
from lrdbg.report import symbols
from lrdbg.report.conflict_parts import (
    INDENT,
    MOST_ACTIONS,
    action_name,
    action_title,
    beside,
    cells_title,
    measured,
    problem_heading,
    sentence,
    summary,
)
from lrdbg.report.conflict_settled import on_line
from lrdbg.report.lines import Line, Part, Piece, count, joined, line, prose
from lrdbg.report.origins import chain_lines
from lrdbg.report.wrap import cut
from lrdbg.tables import LLTable

REWRITE_TITLES = {
    "remove-useless": "Remove the useless rules",
    "remove-left-recursion": "Remove the left recursion",
    "left-factor": "Left-factor",
}
_MOST_LINKS = 6
_MOST_RULES = 12


def ll1_report(table: LLTable, room: int, progress: Progress = silent, rewrite: bool = True) -> Iterator[Line]:
    """Each group is explained by its first cell."""
    grammar, groups = table.grammar, group_ll1_conflicts(table)
    yield summary(table, len(groups))
    for number, group in enumerate(groups, 1):
        explanation = explain_ll1(table, group[0], progress, rewrite)
        yield from problem_heading(number, cells_title(grammar, symbols.symbol(grammar, group[0].state), group), room)
        yield from ll1_explanation_lines(table, explanation, room, rewrite)


def ll1_explanation_lines(table: LLTable, explanation: LLExplanation, room: int, rewrite: bool = True) -> list[Line]:
    grammar = table.grammar
    parts = (
        _competitors(grammar, explanation, room),
        _cause(grammar, explanation),
        _examples(grammar, explanation, room),
        _remedy(table, explanation, room) if rewrite else (),
    )
    return [row for part in map(list, parts) if part for row in (line(), *part)][1:]


def _competitors(grammar: Grammar, explanation: LLExplanation, room: int) -> Iterator[Line]:
    conflict = row, lookahead, actions = explanation.conflict
    name, token = symbols.symbol(grammar, row), symbols.symbol(grammar, lookahead)
    yield prose("To expand ", name, " with ", token, " next, the parser can:", place=AtCell(row, lookahead))
    texts = (line(symbols.rule(grammar, rule), on_line(grammar, rule), place=AtRule(rule)) for _, rule in actions)
    yield from beside(
        [(action_title(conflict, a), t) for a, t in zip(actions[:MOST_ACTIONS], texts, strict=False)], room
    )
    if len(actions) > MOST_ACTIONS:
        yield line(INDENT, Piece(f"and {count(len(actions) - MOST_ACTIONS, 'more rule')}", "dim"))


def _cause(grammar: Grammar, explanation: LLExplanation) -> Iterator[Line]:
    row, lookahead, actions = explanation.conflict
    name, token = symbols.symbol(grammar, row), symbols.symbol(grammar, lookahead)
    if explanation.kind == "left recursion":
        cycle = next(filter(None, (recursion_chain(grammar, action.target) for action in actions)))
        words = " again before it has read a token, so it cannot tell how often to do so."
        yield prose(
            Piece("Left recursion. ", "strong"), "To expand ", name, ", the parser may have to expand ", name, words
        )
        yield from _through(grammar, cycle)
        return
    by_first = [action.target for action in actions if action not in explanation.by_follow]
    by_follow = [action.target for action in explanation.by_follow]
    facts: list[Part] = []
    if by_first:
        facts.append(line(_rules(by_first), " can begin with ", token))
    if by_follow:
        facts.append(line(_rules(by_follow), " can derive ε, and ", token, " can follow ", name))
    told = line(joined("; ", facts))
    yield prose(
        Piece(f"{explanation.kind} conflict. ", "strong"), "R", told.pieces[0].text[1:], list(told.pieces[1:]), "."
    )
    for rule in by_first[:MOST_ACTIONS]:
        yield from _through(grammar, predict_chain(grammar, rule, lookahead) or [])
    if by_follow and (chain := follow_chain(grammar, row, lookahead)):
        yield prose("Why ", token, " is in FOLLOW(", name, "):")
        yield from chain_lines(grammar, chain[:_MOST_LINKS], lookahead)
        if len(chain) > _MOST_LINKS:
            yield line(INDENT, Piece(f"and {count(len(chain) - _MOST_LINKS, 'more rule')}", "dim"))


def _rules(rules: Sequence[int]) -> str:
    *others, last = [
        *map(str, rules[:MOST_ACTIONS]),
        *([f"{len(rules) - MOST_ACTIONS} more"] * (len(rules) > MOST_ACTIONS)),
    ]
    return f"rules {', '.join(others)} and {last}" if others else f"rule {last}"


def _through(grammar: Grammar, chain: Sequence[Link]) -> Iterator[Line]:
    """How a rule comes to begin with a symbol, unless one sees that at a glance."""
    if len(chain) == 1 and not chain[0].position:
        return
    steps: list[Part] = []
    for link in chain:
        rhs = grammar.rules[link.rule].rhs
        skipped = line(" (after the empty ", symbols.symbols(grammar, rhs[: link.position]), ")")
        steps.append(line(symbols.symbol(grammar, rhs[link.position]), skipped if link.position else ""))
    if len(steps) > _MOST_LINKS:
        steps[_MOST_LINKS // 2 : -(_MOST_LINKS // 2 - 1)] = [Piece("…", "dim")]
    rule = chain[0].rule
    yield prose(INDENT, f"Rule {rule} begins with ", joined(", that with ", steps), ".", place=AtRule(rule))


def _examples(grammar: Grammar, explanation: LLExplanation, room: int) -> Iterator[Line]:
    rivals, examples = explanation.rivals, {example.action: example for example in explanation.examples}
    if rivals:
        one, other = (action_name(example.action) for example in rivals)
        words = line(" This input has two trees, one by ", one, " and one by ", other, " (• is the choice):")
        yield prose(Piece("The grammar is ambiguous.", "strong"), words)
        yield prose(INDENT, sentence(grammar, rivals[0].form()))
    lack = line(Piece("no input of a reasonable length needs it", "dim"))
    rows = [
        (line(action_name(action)), sentence(grammar, examples[action].form()) if action in examples else lack)
        for action in explanation.conflict.actions[:MOST_ACTIONS]
        if not rivals or action not in (rivals[0].action, rivals[1].action)
    ]
    if rows:
        yield prose("The other rules:" if rivals else "An input for each rule (• is the choice):")
        yield from beside(rows, room)


def _remedy(table: LLTable, explanation: LLExplanation, room: int) -> Iterator[Line]:
    attempt = explanation.attempt
    if not attempt:
        yield prose(Piece("No rewrite helps. ", "strong"), _advice(table.grammar, explanation))
        return
    title = REWRITE_TITLES[attempt.rewrite]
    if not attempt.table:
        yield prose(Piece("No rewrite helps. ", "strong"), f"Tried: {title}. The result is past a limit, or empty.")
        return
    lead = Piece("Fix: ", "heading") if attempt.helps else Piece("No rewrite helps. Tried: ", "strong")
    result = measured(table.conflict_counts["predict"], attempt.table.conflict_counts["predict"])
    then = f", and {attempt.factored.conflict_counts['predict']:,} after left factoring too" if attempt.factored else ""
    yield prose(lead, Piece(title, "strong" if attempt.helps else "plain"), ": ", result, then)
    yield from _new_rules(attempt.table.grammar, attempt.family, room)
    if attempt.left and not attempt.factored:
        yield from _residue(attempt.table, attempt)
    if attempt.helps:
        options = f"--{attempt.rewrite}{' --left-factor' * bool(attempt.factored)}"
        yield prose(INDENT, Piece(f"lrdbg transform {options} prints the whole grammar.", "dim"))


def _advice(grammar: Grammar, explanation: LLExplanation) -> Line:
    conflict = explanation.conflict
    default, token = action_name(conflict.actions[0]), symbols.symbol(grammar, conflict.lookahead)
    if explanation.rivals:
        words = line("No lookahead can choose between two trees. The parser takes ", default)
        nearest = explanation.kind == "FIRST/FOLLOW" and conflict.actions[0] not in explanation.by_follow
        return line(
            words, line(", which gives each ", token, " to the nearest phrase that can take it") if nearest else "", "."
        )
    if explanation.kind == "FIRST/FIRST":
        return line(
            "The rules begin with different symbols, so there is nothing to left-factor. "
            "It may help to put their leading nonterminals' alternatives in their place first."
        )
    name = symbols.symbol(grammar, conflict.state)
    return line("It may help to write the alternatives of ", name, " where it is used, and then to left-factor.")


def _new_rules(grammar: Grammar, family: Sequence[SymbolId], room: int) -> Iterator[Line]:
    rules = [rule for symbol in family for rule in grammar.rules_of[symbol]]
    yield from (cut(line(INDENT * 2, symbols.rule(grammar, rule)), room) for rule in rules[:_MOST_RULES])
    if len(rules) > _MOST_RULES:
        yield line(INDENT * 2, Piece(f"and {count(len(rules) - _MOST_RULES, 'more rule')}", "dim"))


def _residue(table: LLTable, attempt: Attempt) -> Iterator[Line]:
    """What the rewritten rules still have. The dangling else shows its ambiguity only once it is factored."""
    grammar, first = table.grammar, explain_ll1(table, attempt.left[0], rewrite=False)
    name, token = (symbols.symbol(grammar, symbol) for symbol in first.conflict[:2])
    more = f" and {count(len(attempt.left) - 1, 'more cell')}" if attempt.left[1:] else ""
    where = line(INDENT, f"That leaves a {first.kind} conflict for ", name, " on ", token, more)
    if first.rivals:
        yield prose(where, ". The grammar is ambiguous, for this input has two trees:")
        yield prose(INDENT * 2, sentence(grammar, first.rivals[0].form()))
    else:
        yield prose(where, ".")
