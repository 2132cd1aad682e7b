"""The state that every pane reads: what is loaded, where the run stands, and what is selected."""

from lrdbg.debugger.breakpoints import Breakpoints
from lrdbg.debugger.build import Build
from lrdbg.debugger.playback import Playback
from lrdbg.debugger.selection import Selection, Trail, first_selection, select, select_step
from lrdbg.debugger.setup import Setup
from lrdbg.debugger.stage import Stage
from lrdbg.parsing.history import Run
from lrdbg.places import AtState, AtStep, AtToken, Place
from lrdbg.tables.table import Conflict


class Debugger:
    def __init__(self, setup: Setup) -> None:
        self.stage = Stage(setup)
        self.wanted = setup
        """The setup last asked for, which may still be building. Further changes start from it."""
        self.breakpoints = Breakpoints()
        self._browsed: Selection | None = None
        self._of_step: tuple[Run, int, Selection] | None = None
        self._trail = Trail()

    @property
    def setup(self) -> Setup:
        return self.stage.setup

    @property
    def build(self) -> Build:
        assert self.stage.build
        return self.stage.build

    @property
    def playback(self) -> Playback | None:
        return self.stage.playback

    @property
    def selection(self) -> Selection:
        """The present step's, unless the user has gone to look at something else."""
        playback = self.stage.playback
        if self._browsed or not playback:
            return self._browsed or first_selection(self.build.table)
        if not self._of_step or self._of_step[0] is not playback.run or self._of_step[1] != playback.step:
            self._of_step = playback.run, playback.step, select_step(playback.run, playback.step)
        return self._of_step[2]

    @property
    def browsing(self) -> bool:
        return self._browsed is not None

    @property
    def conflict(self) -> Conflict | None:
        """The one in the selected cell."""
        selection = self.selection
        return self.build.conflict_at(selection.row, selection.symbol)

    def adopt(self, stage: Stage) -> None:
        old, self.stage, self.wanted = self.stage, stage, stage.setup
        if stage.build and stage.build is not old.build:
            self.breakpoints.attach(stage.build.table)
            self._trail = Trail()
        before, after = old.setup.own_input, stage.setup.own_input
        if before and after and before is not after:
            self.breakpoints.follow_edit(before, after)
        if stage.build is not old.build or stage.playback is not old.playback:
            self._browsed = None

    def follow_run(self) -> None:
        self._browsed = None

    def select(self, place: Place) -> None:
        """Look at a place, as a moving cursor does."""
        if isinstance(place, AtStep | AtToken):
            self._browsed = None
            if self.playback and isinstance(place, AtStep):
                self.playback.go(place.step)
            elif self.playback and isinstance(place, AtToken):
                self.playback.go_to_token(place.index)
        elif not isinstance(place, AtState) or place.state in self.build.table.rows:
            self._browsed = select(self.build.table, place, self.selection.row)

    def visit(self, place: Place) -> None:
        """Go to a place, so that `walk_trail` can come back."""
        left = self.selection
        self.select(place)
        if self.selection.row != left.row:
            self._trail.leave(left)

    def walk_trail(self, direction: int) -> bool:
        found = self._trail.walk(self.selection, direction)
        self._browsed = found or self._browsed
        return found is not None

    def next_conflict(self, conflict: Conflict, direction: int) -> Conflict:
        """Round and round."""
        order = self.build.order
        return order[(order.index(conflict) + direction) % len(order)]
