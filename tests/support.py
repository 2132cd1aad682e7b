"""Short ways to get a grammar, a parser and a finished run from text."""

import os
from pathlib import Path

from lrdbg.loading import Request, read
from lrdbg.text.decoding import from_text

ROOT = Path(__file__).parent.parent
ROUNDS = int(os.environ.get("LRDBG_FUZZ", "1"))
"""How many times as long the seeded random tests run."""


def reading(text, method=None, name="grammar.txt"):
    return read(Request(name, method), from_text(name, text))


def grammar_of(text):
    return reading(text).grammar


def language_of(text, method=None):
    return reading(text, method).language()


def bundled(name, method=None):
    return read(Request(str(ROOT / "grammars" / name), method)).language()


def run_of(language, text, **options):
    return language.start(language.tokens(from_text("input", text)), **options).finish()
