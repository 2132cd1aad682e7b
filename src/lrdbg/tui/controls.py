"""From keys, clicks and the clock to changes on the desk. A key is dealt with in full before the next is looked at."""

from collections.abc import Iterator
from contextlib import contextmanager

from lrdbg.debugger.watcher import POLL_SECONDS
from lrdbg.parsing.history import ParseError
from lrdbg.text.diagnostics import LrdbgError
from lrdbg.tui import commands
from lrdbg.tui.commands.browsing import after_moving, follow
from lrdbg.tui.commands.stepping import play_on
from lrdbg.tui.desk import THINK, Desk
from lrdbg.tui.dialog import Option
from lrdbg.tui.panes.base import Pane

_SLICE = 0.004
"""Seconds of parsing between two looks at the keyboard."""
_PATIENCE = 0.02
"""A travel that takes no longer ends before the next key."""
_PROGRESS_SECONDS = 0.08
_WHEEL = 3


class Controls:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self._next_poll = self._next_frame = 0.0
        self._error: ParseError | None = None
        self._played_at: float | None = None

    @contextmanager
    def _acting(self) -> Iterator[None]:
        desk = self.desk
        desk.jobs.give_way()
        try:
            yield
        except LrdbgError as error:
            desk.complain(error)
        if (playback := desk.debugger.playback) and playback.travelling:
            playback.work(_PATIENCE, travel_only=True)

    def key(self, key: str, character: str = "") -> None:
        desk, dialog = self.desk, self.desk.dialog
        command = commands.command_for(key, character)
        desk.notice = None
        with self._acting():
            if dialog and (key == "escape" or (character in ("q", "?") and not dialog.search)):
                self.dismiss()
            elif dialog:
                self._choose(dialog.take(key, character))
            elif command:
                commands.run(desk, command)

    def paste(self, text: str) -> None:
        if self.desk.dialog:
            self.desk.dialog.type("".join(filter(str.isprintable, text)))

    def dismiss(self) -> None:
        self._close_dialog()
        if self.desk.is_empty:
            self.desk.host.leave()

    def _choose(self, option: Option | None) -> None:
        if option:
            self._close_dialog()
            option.choose()

    def _close_dialog(self) -> None:
        dialog, self.desk.dialog = self.desk.dialog, None
        if dialog and dialog.filling:
            self.desk.jobs.cancel(THINK)

    def click_dialog(self, x: int, y: int) -> None:
        with self._acting():
            if (dialog := self.desk.dialog) and (before := dialog.option) and dialog.click(x, y):
                self._choose(dialog.option if dialog.option is before or not before.preview else None)

    def click_pane(self, pane: Pane, at: tuple[int, int] | None, twice: bool = False) -> None:
        """`at` is within the frame, or None for a click on the frame."""
        desk = self.desk
        desk.notice = None
        with self._acting():
            desk.deck.focus(pane)
            if at and desk.pane.click(*at):
                (follow if twice else after_moving)(desk)

    def wheel(self, pane: Pane | None, direction: int) -> None:
        if self.desk.dialog:
            self.desk.dialog.wheel(direction)
        elif pane:
            pane.scroll(direction * _WHEEL)

    def tick(self, now: float) -> tuple[bool, float]:
        """Do what is due. Returns whether the screen should be painted, and the seconds until more is due."""
        desk, notice, stage = self.desk, self.desk.notice, self.desk.debugger.stage
        changed = desk.jobs.deliver()
        if now >= self._next_poll:
            self._next_poll = now + POLL_SECONDS
            desk.reload_if_changed()
        changed |= desk.notice is not notice or desk.debugger.stage is not stage
        playback = desk.debugger.playback
        if playback and playback.busy:
            was_travelling = playback.travelling
            playback.work(_SLICE)
            changed |= not playback.busy or was_travelling != playback.travelling
        played, due = self._play(now)
        changed |= self._show_new_error()
        busy = playback is not None and playback.busy
        if (busy or desk.jobs.running()) and now >= self._next_frame:
            changed, self._next_frame = True, now + _PROGRESS_SECONDS
        wait = min(due, _PROGRESS_SECONDS if desk.jobs.running() else POLL_SECONDS)
        return changed or played, 0 if busy else wait

    def _show_new_error(self) -> bool:
        """An error is best seen in its text, so the input comes up, unless that would cover the user's pane."""
        deck, playback = self.desk.deck, self.desk.debugger.playback
        before, self._error = self._error, playback.error if playback and not playback.travelling else None
        if not self._error or self._error is before or deck.shares_frame(deck.input, deck.focused):
            return False
        deck.show(deck.input)
        return True

    def _play(self, now: float) -> tuple[bool, float]:
        desk = self.desk
        if not desk.playing:
            self._played_at = None
            return False, POLL_SECONDS
        since = now if self._played_at is None else self._played_at
        steps = int((now - since) * desk.speed)
        self._played_at = since + steps / desk.speed
        if steps:
            play_on(desk, steps)
        return bool(steps), max(self._played_at + 1 / desk.speed - now, 1 / 30)
