"""Edits of the tokens at an error that let an LR parse go on."""

from lrdbg.parsing.repair.backing import backs_up_to
from lrdbg.parsing.repair.search import cheapest, repairs

__all__ = ["backs_up_to", "cheapest", "repairs"]
