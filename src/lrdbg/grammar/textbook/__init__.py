"""Grammars in the notations of textbooks and courses: `survey` decides a file's dialect, `reader` reads with it."""

from lrdbg.grammar.textbook.definitions import read_definitions
from lrdbg.grammar.textbook.reader import read_textbook

__all__ = ["read_definitions", "read_textbook"]
