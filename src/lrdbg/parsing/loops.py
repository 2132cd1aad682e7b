"""Telling a parser that will never read again from one that is only busy."""

from collections.abc import Hashable


class LoopGuard:
    """Watches steps on one lookahead. If the same top of the stack comes back, and the stack has not been lower
    in between, then all that happened since depended on that top alone, and will happen again."""

    def __init__(self) -> None:
        self._seen: dict[Hashable, int] = {}
        self._order: list[tuple[int, Hashable]] = []

    def visit(self, top: Hashable, height: int, step: int = 0) -> int | None:
        """The earlier step that this one repeats, if any."""
        while self._order and self._order[-1][0] > height:
            del self._seen[self._order.pop()[1]]
        if top in self._seen:
            return self._seen[top]
        self._seen[top] = step
        self._order.append((height, top))
        return None

    def copy(self) -> "LoopGuard":
        twin = LoopGuard()
        twin._seen, twin._order = self._seen.copy(), self._order.copy()
        return twin
