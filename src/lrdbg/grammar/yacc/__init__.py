"""Bison and yacc grammars, read as Bison 3.8 reads them and numbered as it numbers them."""

from lrdbg.grammar.model import Grammar
from lrdbg.grammar.yacc.detect import looks_like_yacc
from lrdbg.text.source import Source

__all__ = ["looks_like_yacc", "read_yacc"]


def read_yacc(source: Source, start: str | None = None) -> Grammar:
    """The grammar of a `.y` file; `start` overrides its `%start`."""
    # Imported late, so that asking `looks_like_yacc` about another notation costs nothing.
    from lrdbg.grammar.yacc.assembly import assemble
    from lrdbg.grammar.yacc.reader import Reader

    return assemble(Reader(source).read(), start)
