"""All the panes: which is on top in each frame, which has the focus, and whether it is zoomed."""

from typing import NamedTuple

from lrdbg.debugger.debugger import Debugger
from lrdbg.tui.layout import ALL, Box, Needs, Slot, arrange
from lrdbg.tui.panes.base import Pane
from lrdbg.tui.panes.conflicts import ConflictsPane
from lrdbg.tui.panes.grammar import GrammarPane
from lrdbg.tui.panes.items import ItemsPane
from lrdbg.tui.panes.messages import MessagesPane
from lrdbg.tui.panes.sets import SetsPane
from lrdbg.tui.panes.source import InputPane
from lrdbg.tui.panes.table import TablePane
from lrdbg.tui.panes.trace import TracePane
from lrdbg.tui.panes.tree import TreePane
from lrdbg.tui.panes.why import WhyPane

KINDS = (
    *(GrammarPane, ItemsPane, TablePane, TracePane, InputPane),
    *(TreePane, ConflictsPane, SetsPane, MessagesPane, WhyPane),
)


class Stack(NamedTuple):
    box: Box
    panes: list[Pane]
    shown: Pane


class Deck:
    def __init__(self, debugger: Debugger) -> None:
        self._debugger = debugger
        self.grammar, self.items = GrammarPane(debugger), ItemsPane(debugger)
        self.table, self.trace = TablePane(debugger), TracePane(debugger)
        self.input, self.tree = InputPane(debugger), TreePane(debugger)
        self.conflicts, self.sets = ConflictsPane(debugger), SetsPane(debugger)
        self.messages, self.why = MessagesPane(debugger), WhyPane(debugger)
        self._recent: list[Pane] = [getattr(self, name.lower()) for name in ALL]
        self.by_name = {pane.name: pane for pane in self._recent}
        self._focused: Pane = self.trace
        self.area = Box(0, 1, 80, 20)
        self.zoomed = False

    @property
    def focused(self) -> Pane:
        return self._focused if self._debugger.stage.build else self.messages

    def stacks(self) -> list[Stack]:
        """Each frame, with the pane on top of it brought up to date."""
        stacks = []
        for box, names in self._slots():
            panes = [self.by_name[name] for name in names]
            shown = next(pane for pane in (self.focused, *self._recent) if pane in panes)
            shown.width, shown.height = max(box.width - 2, 1), max(box.height - 2, 1)
            stacks.append(Stack(box, panes, shown))
        return stacks

    def is_shown(self, pane: Pane) -> bool:
        return any(stack.shown is pane for stack in self.stacks())

    def shares_frame(self, one: Pane, other: Pane) -> bool:
        return any({one.name, other.name} <= set(slot.names) for slot in self._slots())

    def show(self, pane: Pane) -> None:
        """Bring a pane to the top. It takes the focus only from a pane that it covers."""
        self._recent.sort(key=lambda other: other is not pane)
        if self.shares_frame(pane, self._focused):
            self._focused = pane
        self.stacks()

    def focus(self, pane: Pane) -> None:
        self._focused = pane
        self.show(pane)

    def cycle(self, direction: int) -> None:
        """Through the panes in view; if there is just one, through all."""
        stacks = self.stacks()
        order = [stack.shown for stack in stacks] if stacks[1:] else stacks[0].panes
        self.focus(order[(order.index(self.focused) + direction) % len(order)])

    def _slots(self) -> list[Slot]:
        stage = self._debugger.stage
        if not stage.build or self.zoomed:
            return [Slot(self.area, ALL if stage.build else [self.messages.name])]
        source = stage.setup.input
        lines = max(len(source.lines) - source.text.endswith("\n"), len(source.text) // 32 + 1) if source else 1
        below = next(pane for pane in (self._focused, *self._recent) if pane in (self.trace, self.why, self.messages))
        beside = self._focused in (self.input, self.tree, self.conflicts, self.sets)
        needs = Needs(stage.build.rule_width, lines, below is self.why, self.why.answer.two_trees and not beside)
        return arrange(self.area, needs)
