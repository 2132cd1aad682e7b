"""What may close a rule without being part of it: a terminator, or a rule's number."""

import re
from collections import Counter
from collections.abc import Iterator

from lrdbg.grammar.textbook.dialect import Choices, Words
from lrdbg.grammar.textbook.heads import LEFT_SIDE, any_of, is_strong
from lrdbg.grammar.textbook.layout import Block, Stretch, left_side
from lrdbg.grammar.textbook.pieces import QUOTED
from lrdbg.grammar.vocabulary import OPERANDS
from lrdbg.text.source import Span

_CLOSING_NUMBER = re.compile(r" (?:\(\d{1,9}\)|\[\d{1,9}\]|[①-⒛])$")
_QUOTED = re.compile(rf"(?<![\w'])(?:{QUOTED})")


def guess_numbers(blocks: list[Block]) -> str:
    numbers = {match[0] for block in blocks if (match := _CLOSING_NUMBER.search(block.stretches[0].text))}
    return "after" if len(numbers) > 1 and 2 * len(numbers) > len(blocks) else "before"


def drop_numbers(blocks: list[Block]) -> None:
    for block in blocks:
        block.stretches = [each._replace(text=_CLOSING_NUMBER.sub("", each.text).rstrip()) for each in block.stretches]


def guess_terminator(blocks: list[Block], arrows: Words, stacked: bool, choices: Choices) -> str:
    """A closing `;` is a terminal unless the file plainly ends its rules with it."""
    if mark := _between_rules(blocks, arrows, choices):
        return mark
    texts = [block.text for block in blocks]
    braced = choices.source.text[: blocks[0].line.start].rstrip().endswith("{")
    if braced and len(texts) > 1 and all(text.endswith(",") for text in texts[:-1]):
        return ","
    mark, closed = Counter(text[-1:] for text in texts).most_common(1)[0]
    if mark not in (";", ".", ",") or 2 * closed <= len(texts):
        return ""
    alone = sum(len(block.stretches) > 1 and block.stretches[-1].text.strip() == mark for block in blocks)
    quotes = any(_QUOTED.search(text) for text in texts)
    inner = any(mark in _QUOTED.sub("", text)[:-1] for text in texts)
    if closed < len(texts) - (mark == ","):
        return mark if (2 * alone > len(texts) and not stacked) or (quotes and not inner) else ""
    names = {block.lhs.text for block in blocks}
    has_bar = any("|" in text for text in texts)
    customary = not any(map(is_strong, arrows)) and bool(arrows)
    if alone or len(names) > 2 or (not inner and (quotes or customary or (has_bar and len(names) > 1))):
        return mark
    if not inner and (has_bar or len(names) > 1):
        last = blocks[0].stretches[-1]
        span = Span(last.start + len(last.text) - 1, last.start + len(last.text))
        choices.doubt(span, f"the closing {mark} is read as a terminal", "if it ends the rule", f"terminator={mark}")
    return ""


def _between_rules(blocks: list[Block], arrows: Words, choices: Choices) -> str:
    """The mark between several rules on one line, as in `S -> a A; A -> b`."""
    names = {block.lhs.text for block in blocks}
    strong = any(map(is_strong, arrows))
    for block in blocks:
        for stretch in block.stretches:
            for head in _inner_heads(stretch, arrows, ";,."):
                lhs = left_side(head, stretch.start)
                alike = lhs.kind == block.lhs.kind and lhs.text[:1].isupper() == block.lhs.text[:1].isupper()
                new = lhs.text not in names or len(blocks) == 1
                closed = stretch.text.endswith(head["mark"]) and head["mark"] != ","
                if alike and new and lhs.text not in OPERANDS and (strong or closed):
                    return head["mark"]
                if strong and alike:
                    taken = f"this {head['arrow']} is read as a terminal"
                    choices.doubt(lhs.span, taken, "if a new rule starts here", f"terminator={head['mark']}")
                    return ""
    return ""


def _inner_heads(stretch: Stretch, arrows: Words, marks: str) -> Iterator[re.Match[str]]:
    if any(arrow in stretch.text for arrow in arrows):
        pattern = rf"{_QUOTED.pattern}|(?P<mark>[{marks}])(?<!\w\.(?=\w)) *+{LEFT_SIDE} *+(?P<arrow>{any_of(arrows)})"
        yield from (match for match in re.finditer(pattern, stretch.text) if match["mark"])


def cut_at_terminators(blocks: list[Block], arrows: Words, mark: str) -> list[Block]:
    """One block for each rule, without its terminator."""
    cut: list[Block] = []
    for block in blocks:
        cut.append(Block(block.lhs, block.line, []))
        for stretch in block.stretches:
            at, restarts = 0, stretch.restarts
            for head in _inner_heads(stretch, arrows, mark):
                cut[-1].stretches.append(Stretch(stretch.start + at, stretch.text[at : head.end("mark")], restarts))
                cut.append(Block(left_side(head, stretch.start), block.line, []))
                at, restarts = head.end(), False
            cut[-1].stretches.append(Stretch(stretch.start + at, stretch.text[at:], restarts))
    for block in cut:
        last = block.stretches.pop()
        if last.text.strip() != mark or not block.stretches:
            block.stretches.append(last._replace(text=last.text.removesuffix(mark)))
    return cut
