"""The part of the growing tree that is worth showing: the newest nodes, and those that the user has opened."""

from collections.abc import Hashable
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple

from lrdbg.parsing.history import Run
from lrdbg.parsing.tree import Node, chain_end
from lrdbg.places import AtStep
from lrdbg.report import symbols
from lrdbg.report.lines import Line, Piece, line
from lrdbg.report.trees import Twig, node_label

_MOST_ROOTS = 200
_OPEN_BY_THEMSELVES = 120
_DEEPEST_PREDICTION = 40
_MOST_REMEMBERED = 50_000


class Row(NamedTuple):
    twig: Twig
    node: Node | None
    """None for ε and for the note that stands for entries left out."""
    closed: bool = False


class _Shape(NamedTuple):
    label: Line
    children: list[Node]
    empty: bool
    recency: tuple[int, int]


class Outline:
    def __init__(self, run: Run, fold: bool) -> None:
        self.run = run
        self.fold = fold
        self.opened: dict[Hashable, bool] = {}
        """The user's own choices."""
        self._shapes: dict[Hashable, _Shape] = {}

    def rows(self, step: int) -> list[Row]:
        # A top-down node grows, so its shape holds for one step only.
        if self.run.table.method == "ll1" or len(self._shapes) > _MOST_REMEMBERED:
            self._shapes.clear()
        roots, cut = self._roots(step)
        shown = self._newest(roots)
        rows = [Row(Twig(line(Piece("…", "dim")), 0), None)] if cut else []
        pending = [(root, 0, True) for root in roots]
        while pending:
            node, depth, last = pending.pop()
            shape, place = self._shape(node), None if node.step is None else AtStep(node.step)
            closed = bool(shape.children) and not self.opened.get(node.key, node.key in shown)
            label = line(shape.label, Piece(" ▸", "dot")) if closed else shape.label
            rows.append(Row(Twig(label, depth, last, place), node, closed))
            if shape.empty:
                rows.append(Row(Twig(line(symbols.EPSILON), depth + 1, True, place), None))
            elif not closed:
                pending += [(child, depth + 1, not index) for index, child in enumerate(reversed(shape.children))]
        return rows

    def _roots(self, step: int) -> tuple[list[Node], bool]:
        """From the last to the first, and whether there is more before or above them."""
        roots = list(islice(self.run.forest(step), _MOST_ROOTS + 1))
        if self.run.table.method != "ll1":
            return roots[:_MOST_ROOTS], len(roots) > _MOST_ROOTS
        path = roots
        while begun := [child for child in path[-1].children if child.step is not None]:
            path.append(begun[-1])
        return path[-_DEEPEST_PREDICTION:][:1], len(path) > _DEEPEST_PREDICTION

    def _newest(self, roots: list[Node]) -> set[Hashable]:
        order, shown = count(), set[Hashable]()
        heap = sorted((self._shape(root).recency, next(order), root) for root in roots)
        while heap and len(shown) < _OPEN_BY_THEMSELVES:
            node = heappop(heap)[2]
            if (children := self._shape(node).children) and self.opened.get(node.key, True):
                shown.add(node.key)
                for child in children:
                    heappush(heap, (self._shape(child).recency, next(order), child))
        return shown

    def _shape(self, node: Node) -> _Shape:
        shape = self._shapes.get(node.key)
        if shape is None:
            end, links = chain_end(node) if self.fold else (node, 0)
            label, children = node_label(self.run.grammar, node, end if links else None), end.children
            recency = -node.positions.stop, -(node.step or 0)
            shape = self._shapes[node.key] = _Shape(label, children, end.rule is not None and not children, recency)
        return shape
