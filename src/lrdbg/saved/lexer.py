"""The `lexer` section: the rules as they were in force, inferred ones included."""

from lrdbg.grammar.model import Grammar
from lrdbg.lexer.scanner import RegexLexer
from lrdbg.lexer.tokens import INVALID, SKIP, Lexer, TokenRule
from lrdbg.saved.fields import Field, Record, record
from lrdbg.saved.files import FileReader, FileWriter

_KINDS = {"error": INVALID, "skip": SKIP}
_KIND_NAMES = {kind: name for name, kind in _KINDS.items()}


def dump_lexer(lexer: Lexer, files: FileWriter) -> Record:
    rules = [_dump_rule(rule, files) for rule in lexer.rules]
    return record(kind="regex", rules=rules, diagnostics=files.diagnostics(lexer.diagnostics))


def _dump_rule(rule: TokenRule, files: FileWriter) -> Record:
    return record(
        token=_KIND_NAMES.get(rule.kind, rule.kind),
        form=rule.form,
        text=rule.text,
        origin=rule.origin,
        note=rule.note or None,
        **files.place(rule.source, rule.span),
    )


def load_lexer(section: Field, grammar: Grammar, files: FileReader) -> Lexer:
    section["kind"].choice(["regex"])
    rules = [_load_rule(rule, grammar, files) for rule in section["rules"]]
    return RegexLexer(grammar, rules, files.diagnostics(section["diagnostics"]))


def _load_rule(rule: Field, grammar: Grammar, files: FileReader) -> TokenRule:
    token = rule["token"]
    return TokenRule(
        _KINDS[token.choice(_KINDS)] if isinstance(token.value, str) else token.number(grammar.terminals),
        rule["text"].text(),
        rule["form"].choice(("spelling", "pattern")),
        rule["origin"].choice(("declared", "inferred")),
        rule["note"].maybe(Field.text) or "",
        *files.place(rule),
    )
