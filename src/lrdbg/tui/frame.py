"""A border around rows, with tabs at the top, keys at the bottom and a scroll thumb at the right."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lrdbg.report.lines import Line, Piece, Role, joined, line
from lrdbg.report.wrap import cut
from lrdbg.tui.canvas import Row
from lrdbg.tui.layout import Box

Hint = tuple[str, str]
"""A key, and a word or two for what it does."""


class Tab(NamedTuple):
    key: str
    name: str
    badge: Piece = Piece("")


class Extent(NamedTuple):
    """How much of a list is in view."""

    top: int = 0
    shown: int = 0
    size: int = 0


def hint_pieces(hints: Iterable[Hint]) -> list[Piece]:
    return joined("  ", ([Piece(key, "key"), Piece(f" {words}", "dim")] for key, words in hints))


def tab_labels(tabs: Sequence[Tab], shown: int, heading: tuple[str, str], focused: bool, room: int) -> list[Line]:
    """As much as fits: the other tabs give up their badges, then their names, and at last themselves."""

    def label(index: int, thrift: int) -> Line:
        (key, name, badge), (full_name, detail) = tabs[index], heading
        if index == shown:
            title = Piece(f"{key} {full_name}", "focus" if focused else "strong")
            return line(" ", title, Piece(f" · {detail}" if detail else "", "dim"), " ")
        if thrift == 4:
            return line()
        words = f"{key} {name}" if thrift < 3 else key
        return line(Piece(words if thrift == 2 else f" {words}", "dim"), badge if not thrift else "", " ")

    for thrift in range(5):
        labels = [label(index, thrift) for index in range(len(tabs))]
        if sum(each.width for each in labels) <= room:
            break
    return labels


def framed(
    box: Box, labels: Sequence[Line], rows: Sequence[Row], extent: Extent, hints: Sequence[Hint], focused: bool
) -> list[Row]:
    role: Role = "focus" if focused else "border"
    room, height = max(box.width - 2, 1), box.height - 2

    def rule(text: Line, corners: str) -> Row:
        text = cut(text, room)
        return Row(
            line(text, Piece("─" * (room - text.width), role)),
            "none",
            (Piece(corners[0], role), Piece(corners[1], role)),
        )

    while hints and line(hint_pieces(hints)).width + 3 > room:
        hints = hints[:-1]
    side, thumb = Piece("│", role), _thumb(extent, height)
    body = [*rows[:height], *[Row(Line())] * (height - len(rows))]
    return [
        rule(line(*labels), "╭╮"),
        *(Row(row.line, row.shade, (side, Piece("┃", "dim") if y in thumb else side)) for y, row in enumerate(body)),
        rule(line(Piece("─ ", role), hint_pieces(hints), " ") if hints else line(), "╰╯"),
    ]


def _thumb(extent: Extent, height: int) -> range:
    top, shown, size = extent
    if size <= shown:
        return range(0)
    length = max(height * shown // size, 1)
    start = round((height - length) * min(top / (size - shown), 1))
    return range(start, start + length)
