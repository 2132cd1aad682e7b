"""Parse trees. A node is a view of the history, made when asked for, so a tree costs no memory."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator

from lrdbg.grammar.model import RuleId, SymbolId
from lrdbg.lexer.tokens import Token


class Node(ABC):
    __slots__ = ("key", "rule", "step", "symbol")

    symbol: SymbolId
    rule: RuleId | None
    """None for a terminal, and under LL(1) for a nonterminal that is not expanded yet."""
    step: int | None
    """The step that made the node; None for a symbol that LL(1) has only predicted."""
    key: Hashable
    """The same for every view of one node."""

    @property
    @abstractmethod
    def children(self) -> list["Node"]:
        """Empty for a leaf and for an ε rule."""

    @property
    @abstractmethod
    def token(self) -> Token | None:
        """A terminal's token; None if recovery made the terminal up or the parser has not read it."""

    @property
    @abstractmethod
    def positions(self) -> range:
        """The indices of the tokens that the node covers."""


def preorder(roots: Iterable[Node]) -> Iterator[tuple[Node, int]]:
    """Every node with its depth."""
    pending = [(root, 0) for root in roots][::-1]
    while pending:
        node, depth = pending.pop()
        yield node, depth
        pending += [(child, depth + 1) for child in reversed(node.children)]


def chain_end(node: Node) -> tuple[Node, int]:
    """The last nonterminal in a chain of single children, and how many links down it is."""
    links = 0
    while len(children := node.children) == 1 and children[0].rule is not None:
        node, links = children[0], links + 1
    return node, links
