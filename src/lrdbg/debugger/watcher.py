"""Noticing that the user's files have changed. Polling needs no dependency and sees rename-and-replace too."""

from lrdbg.debugger.project import Project

POLL_SECONDS = 0.15


class Watcher:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._reported = self._seen = project.stamps()

    def changed(self) -> bool:
        """True once for each change, when two looks in a row agree: an editor saves in several steps."""
        before, self._seen = self._seen, self._project.stamps()
        if self._seen != before or self._seen == self._reported:
            return False
        self._reported = self._seen
        return True
