"""A debugger for LR and LL(1) parsers. docs/library.md describes these names; every module below is private."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lrdbg.library import Parser, load, loads
    from lrdbg.text.diagnostics import LrdbgError

__all__ = ["LrdbgError", "Parser", "load", "loads"]


def __getattr__(name: str) -> object:
    """The library is imported on first use, so that a command does not pay for it."""
    if name not in __all__:
        raise AttributeError(f"module 'lrdbg' has no attribute {name!r}")
    from lrdbg import library

    return getattr(library, name)
