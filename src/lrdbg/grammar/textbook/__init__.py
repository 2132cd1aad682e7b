"""Grammars in the notations of textbooks and courses."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lrdbg.grammar.draft import Draft, Production, terminal_name
from lrdbg.grammar.model import Grammar, Level, TokenDefinition
from lrdbg.grammar.spelling import plain, unescape
from lrdbg.grammar.textbook.directives import DEFINING, DIRECTIVE, Argument, Declarations
from lrdbg.text.diagnostics import fault
from lrdbg.text.source import Source, Span

_HEAD = re.compile(r" *(?:(\S+?) *(?:->|→|::=)|\|)")
_QUOTED = r"""'(?:\\.|[^'\\ ])+'|"(?:\\.|[^"\\])+\""""


def read_definitions(source: Source) -> tuple[TokenDefinition, ...]:
    declarations = Declarations(source)
    for line, at in zip(source.lines, source.line_starts, strict=True):
        if DIRECTIVE.match(line):
            declarations.read(Span(at, at + len(line)), DEFINING)
    return tuple(replace(d, name=source[t.span]) if t else d for t, d in declarations.definitions)


def read_textbook(source: Source, start: str | None = None, notation: Sequence[str] = ()) -> Grammar:
    declarations, draft, lhs = Declarations(source), Draft(source), ""
    bodies = []
    for line, at in zip(plain(source.text).split("\n"), source.line_starts, strict=True):
        if DIRECTIVE.match(line):
            declarations.read(Span(at, at + len(line)))
        elif line.strip() and not line.lstrip().startswith(("#", "//")):
            head = _HEAD.match(line)
            if head and head[1]:
                lhs = head[1]
                draft.spans.setdefault(lhs, Span(at + head.start(1), at + head.end(1)))
            if not head or not lhs:
                raise fault("this is not a rule", source, Span(at, at + len(line)))
            bodies.append((lhs, re.split(r"  // ", line[head.end() :])[0], at + head.end()))
    if not bodies:
        raise fault("no rules in this file", source, Span(0, 0))
    nonterminals = set(draft.spans)
    spaced = any(len(n.rstrip("'")) > 1 or re.search(r"[^ |] +[^ |]", body) for n, body, _ in bodies)
    word = re.compile(_QUOTED + (r"|\S+" if spaced else r"|id|num|\w'*|\S"))

    def name_of(text: str, quoted: bool) -> str:
        if not quoted and text in nonterminals:
            return text
        name = terminal_name(text, nonterminals)
        if quoted or name != text:
            draft.literals[name] = text
        return name

    def named(argument: Argument) -> str:
        return name_of(argument.text, argument.kind == "quoted")

    for lhs, body, at in bodies:
        groups: list[list[tuple[str, Span]]] = [[]]
        for match in word.finditer(body):
            quoted = re.fullmatch(_QUOTED, match[0]) is not None
            if match[0] == "|":
                groups.append([])
            elif match[0] not in ("ε", "%empty"):
                name = name_of(unescape(match[0][1:-1]) if quoted else match[0], quoted)
                groups[-1].append((name, Span(at + match.start(), at + match.end())))
                draft.spans.setdefault(*groups[-1][-1])
        for group in groups:
            prec = None
            if len(group) > 1 and group[-2][0] == "%prec":
                prec, group = group[-1][0], group[:-2]
            span = Span(group[0][1].start, group[-1][1].end) if group else Span(at, at)
            draft.productions.append(
                Production(lhs, tuple(g[0] for g in group), prec, span, tuple(g[1] for g in group))
            )
    draft.start = start or (declarations.start.text if declarations.start else None)
    if draft.start and draft.start not in nonterminals:
        raise fault(f"the start symbol {draft.start} has no rules", source, Span(0, 0))
    draft.declared = [named(token) for token in declarations.tokens]
    draft.definitions = [replace(d, name=named(t)) if t else d for t, d in declarations.definitions]
    draft.levels = [Level(n, a, tuple(map(named, w)), s) for n, (a, w, s) in enumerate(declarations.levels, 1)]
    draft.error = named(declarations.recover) if declarations.recover else None
    draft.directives, draft.options = declarations.directives, declarations.options
    return draft.finish([] if spaced else ["one character a symbol"])
