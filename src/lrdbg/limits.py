"""How much lrdbg takes on, and how long work reports back. docs/performance.md lists the limits."""

from collections.abc import Callable

MAX_FILE_BYTES = 64 << 20
MAX_RULES = 50_000
MAX_STATES = 100_000
MAX_STEPS = 50_000_000
PATTERN_SECONDS = 2.0

Progress = Callable[[str, int, int | None], None]
"""Called every few milliseconds of long work with (what, done, total if known). It may raise to cancel."""


def silent(what: str, done: int, total: int | None) -> None:
    """The `Progress` of a caller that does not watch."""
