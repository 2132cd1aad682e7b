"""Symbols that are no terminals: the file's way to write the empty string, and its end marker."""

from collections.abc import Container
from typing import NamedTuple

from lrdbg.grammar.textbook.dialect import Choices, Words
from lrdbg.grammar.textbook.pieces import Body, Piece, alternatives
from lrdbg.grammar.vocabulary import ALWAYS_EMPTY, END_MARKERS, OFTEN_EMPTY, SELDOM_EMPTY, is_empty_word

Sides = dict[str, list[list[Piece]]]
"""The alternatives of each nonterminal."""


class Use(NamedTuple):
    """A word that is a whole alternative."""

    piece: Piece
    lhs: str


def sides_of(bodies: list[Body]) -> Sides:
    sides: Sides = {}
    for body in bodies:
        sides.setdefault(body.lhs.text, []).extend(alternatives(body.pieces))
    return sides


def is_always_empty(piece: Piece) -> bool:
    return piece.text == "" if piece.kind == "quoted" else piece.text in ALWAYS_EMPTY


def guess_end(sides: Sides, start: str, declared: Container[str]) -> str:
    """A `$` that closes every alternative of the start symbol, and stands in no longer one elsewhere."""
    own = sides.get(start, [[]])
    last = {(side[-1].text if side and side[-1].kind != "quoted" else "") for side in own}
    marker = last.pop()
    if last or marker not in END_MARKERS or marker in sides or marker in declared or max(map(len, own)) < 2:
        return ""
    for lhs, each in sides.items():
        for side in each:
            rest = side[:-1] if lhs == start or len(side) == 1 else side
            if any(piece.text == marker and piece.kind != "quoted" for piece in rest):
                return ""
    return marker


def guess_empty(sides: Sides, declared: Container[str], choices: Choices) -> Words:
    alone: dict[str, list[Use]] = {}
    among_others: set[str] = set()
    spelled = blank = False
    for lhs, each in sides.items():
        for side in each:
            blank |= not side
            spelled |= any(map(is_always_empty, side))
            if len(side) == 1 and side[0].kind != "quoted":
                alone.setdefault(side[0].text, []).append(Use(side[0], lhs))
            else:
                among_others.update(piece.text for piece in side)
    taken = among_others | sides.keys() | ALWAYS_EMPTY
    free = {word: uses for word, uses in alone.items() if word not in taken and word not in declared}
    usual = tuple(word for word in free if is_empty_word(word))
    for word in usual if spelled else ():
        choices.doubt(free[word][0].piece.span, f"{word} is read as empty", "if it is a terminal", "empty=none", "note")
    if usual or spelled:
        return usual
    terminals = (among_others | alone.keys()) - sides.keys()
    possible = {w: uses for w, uses in free.items() if w in OFTEN_EMPTY or w in SELDOM_EMPTY}
    likely = [w for w, uses in possible.items() if not blank and _means_empty(w, uses, sides, terminals)]
    if likely:
        word = max(likely, key=lambda w: (len(possible[w]), w in OFTEN_EMPTY, w != "e"))
        if word not in "$@#~" or len(likely) > 1:
            span = possible[word][0].piece.span
            choices.doubt(span, f"{word} is read as empty", "if it is a terminal", "empty=none", "note")
        return (word,)
    for word, uses in possible.items():
        if word in OFTEN_EMPTY and word not in "~^&" and len(sides[uses[0].lhs]) < 4:
            choices.doubt(
                uses[0].piece.span, f"{word} is read as a terminal", "if it is empty", f"empty={word}", "note"
            )
    return ()


def _means_empty(word: str, uses: list[Use], sides: Sides, terminals: set[str]) -> bool:
    owners = dict.fromkeys(use.lhs for use in uses)
    rivals = {lhs: [side for side in sides[lhs] if [piece.text for piece in side] != [word]] for lhs in owners}
    ends_a_list = any(others and all(_is_list_step(lhs, side) for side in others) for lhs, others in rivals.items())
    if word in SELDOM_EMPTY:
        return "true" not in terminals and (ends_a_list or (len(owners) > 1 and word.isalpha()))
    if word == "e":
        # After a, b, c and d, an e is the next letter, and in `E -> E + E | e` it is an operand.
        infix = any(len(side) == 3 and side[0].text == side[2].text == lhs for lhs in owners for side in rivals[lhs])
        next_letter = "d" in terminals and not terminals.isdisjoint("cf")
        return len(owners) > 1 or (any(rivals.values()) and not infix and not next_letter)
    return any(
        not _is_list_of_signs(word, others, terminals) and (others or len(owners) > 1) for others in rivals.values()
    )


def _is_list_of_signs(word: str, others: list[list[Piece]], terminals: set[str]) -> bool:
    """Such as `op -> - | ~`, in which the word is one more."""
    if not all(len(side) == 1 and side[0].text in terminals for side in others):
        return False
    signs = not any(side[0].text.isalnum() for side in others)
    return len(others) > 3 or (signs and len(others) > (0 if word in "~^&" else 2))


def _is_list_step(lhs: str, side: list[Piece]) -> bool:
    return len(side) > 1 and (side[0].text == lhs) != (side[-1].text == lhs)
