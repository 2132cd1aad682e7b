"""Editing the input inside the debugger."""

from collections.abc import Callable
from dataclasses import replace

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.content import Content
from textual.screen import ModalScreen
from textual.widgets import TextArea

from lrdbg.report.lines import visible
from lrdbg.text.source import Source

_KEPT = "\n\t"


class _Area(TextArea):
    # The app runs priority bindings as the keys come, so they stay in order with what `take` inserts.
    BINDINGS = [replace(binding, priority=True) for binding in Binding.make_bindings(TextArea.BINDINGS)]  # noqa: RUF012


class InputEditor(ModalScreen[None]):
    DEFAULT_CSS = """
    InputEditor { align: center middle; background: $background 50%; }
    InputEditor > TextArea, InputEditor > TextArea:focus {
        width: 90%; max-width: 120; height: auto; min-height: 3; max-height: 85%; border: round $primary;
    }
    """

    def __init__(self, source: Source, offset: int, apply: Callable[[str], None]) -> None:
        super().__init__()
        self._source, self._apply = source, apply
        self._hidden: dict[str, str] = {}
        """By the harmless character that stands in for it, each one that a terminal would obey."""
        self._one_line = "\n" not in source.text.rstrip("\n")
        self._area = _Area(self._masked(source.text.rstrip("\n") if self._one_line else source.text))
        self._area.show_line_numbers, self._area.cursor_blink = not self._one_line, False
        number, column = source.position(offset)
        self._start = (0, len(self._area.text)) if self._one_line else (number - 1, column - 1)

    def _masked(self, text: str) -> str:
        taken = {*text, *self._source.text, *self._hidden}
        for character in {c for c in set(text) if c not in _KEPT and visible(c) != c} - set(self._hidden.values()):
            stand_ins = (chr(code) for code in (ord(visible(character)), *range(0xE000, 0xF900)))
            taken.add(stand_in := next(each for each in stand_ins if each not in taken))
            self._hidden[stand_in] = character
        return text.translate({ord(character): stand_in for stand_in, character in self._hidden.items()})

    def compose(self) -> ComposeResult:
        self._area.border_title = Content("Input")
        keys = "enter parse  ctrl+j new line" if self._one_line else "ctrl+s parse"
        self._area.border_subtitle = Content(f"{keys}  esc cancel")
        yield self._area

    def on_mount(self) -> None:
        self.set_focus(self._area)
        self._area.move_cursor(self._start, center=True)

    def type(self, text: str) -> None:
        text = self._masked(text.replace("\r\n", "\n").replace("\r", "\n"))
        self._area.move_cursor(self._area.replace(text, *self._area.selection).end_location)

    def take(self, event: events.Key) -> bool:
        """Whether the key was dealt with here."""
        if event.key == "escape":
            self.app.pop_screen()
        elif event.key == "ctrl+s" or (event.key == "enter" and self._one_line):
            text = self._area.text.translate({ord(stand_in): hidden for stand_in, hidden in self._hidden.items()})
            self.app.pop_screen()
            self._apply(text + "\n" * (self._one_line and self._source.text.endswith("\n")))
        elif event.key in ("enter", "ctrl+j", "tab"):
            self.type("\t" if event.key == "tab" else "\n")
        elif event.is_printable and event.character:
            self.type(event.character)
        else:
            return False
        return True
