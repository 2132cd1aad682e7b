"""The things that can be selected, linked to and stopped at."""

from dataclasses import dataclass

from lrdbg.text.source import Source, Span


@dataclass(frozen=True, slots=True)
class AtRule:
    rule: int


@dataclass(frozen=True, slots=True)
class AtSymbol:
    symbol: int


@dataclass(frozen=True, slots=True)
class AtState:
    state: int
    item: int | None = None


@dataclass(frozen=True, slots=True)
class AtCell:
    row: int
    """A state, or under LL(1) a nonterminal."""
    symbol: int


@dataclass(frozen=True, slots=True)
class AtStep:
    step: int


@dataclass(frozen=True, slots=True)
class AtToken:
    index: int


@dataclass(frozen=True, slots=True)
class AtText:
    source: Source
    span: Span


Place = AtRule | AtSymbol | AtState | AtCell | AtStep | AtToken | AtText
