"""A grammar, its lexer and its table as one JSON file. docs/formats.md describes the format."""

from collections.abc import Iterator

from lrdbg.language import Language
from lrdbg.saved.envelope import seal, unseal
from lrdbg.saved.fields import Inconsistent
from lrdbg.saved.files import FileReader, FileWriter
from lrdbg.saved.grammar import dump_grammar, load_grammar
from lrdbg.saved.lexer import dump_lexer, load_lexer
from lrdbg.saved.table import dump_table, load_table
from lrdbg.text.diagnostics import fault
from lrdbg.text.source import Source

__all__ = ["read_saved", "write_saved"]


def write_saved(language: Language) -> Iterator[bytes]:
    files = FileWriter(language.grammar.source)
    grammar, lexer = dump_grammar(language.grammar, files), dump_lexer(language.lexer, files)
    return seal({"grammar": grammar, "lexer": lexer, "table": dump_table(language.table), "files": files.dump()})


def read_saved(source: Source) -> Language:
    document = unseal(source)
    try:
        files = FileReader(document["files"])
        grammar = load_grammar(document["grammar"], files)
        lexer = load_lexer(document["lexer"], grammar, files)
        table = load_table(document["table"], grammar)
    except Inconsistent as flaw:
        raise fault(f"this saved table is inconsistent: {flaw}; save it again from the grammar", source) from flaw
    return Language(table, lexer)
