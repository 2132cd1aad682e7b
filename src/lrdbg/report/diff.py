"""Two texts as a unified diff."""

from difflib import SequenceMatcher

from lrdbg.report.lines import Line, Piece, Role, line

_CONTEXT = 2
_TAB = 4
_SIGNS: dict[Role, str] = {"plain": " ", "removed": "-", "added": "+"}


def diff_lines(old: str, new: str) -> list[Line]:
    """A removed line has its number in the old text, and any other its number in the new. Empty if none differs."""
    before, after = _lines(old), _lines(new)
    # Matching is quadratic at worst, so it sees only the stretch that changed.
    same = _alike(before, after)
    tail = max(_alike(before[same:][::-1], after[same:][::-1]) - _CONTEXT, 0)
    head = max(same - _CONTEXT, 0)
    before, after = before[head : len(before) - tail], after[head : len(after) - tail]
    hunks: list[list[tuple[int, Role, str]]] = []
    for hunk in SequenceMatcher(None, before, after).get_grouped_opcodes(_CONTEXT):
        hunks.append([])
        for tag, start, end, new_start, new_end in hunk:
            role: Role = "plain" if tag == "equal" else "added"
            hunks[-1] += [(head + n + 1, "removed", before[n]) for n in range(start, end) if tag != "equal"]
            hunks[-1] += [(head + n + 1, role, after[n]) for n in range(new_start, new_end)]
    digits = len(str(max((number for rows in hunks for number, _, _ in rows), default=0)))
    gap = line(Piece("…".rjust(digits), "dim"))
    return [each for rows in hunks for each in (gap, *(_row(*row, digits) for row in rows))][1:]


def _lines(text: str) -> list[str]:
    return text.removesuffix("\n").split("\n") if text else []


def _alike(one: list[str], two: list[str]) -> int:
    return next((n for n, (a, b) in enumerate(zip(one, two, strict=False)) if a != b), min(len(one), len(two)))


def _row(number: int, role: Role, text: str, digits: int) -> Line:
    return line(Piece(f"{number:>{digits}} ", "dim"), Piece(f"{_SIGNS[role]} {text.expandtabs(_TAB)}", role))
