"""From the C code of a flex file to the programs that its rules run."""

import re
from collections import ChainMap
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from lrdbg.grammar.model import Grammar
from lrdbg.lexer.classes import DESCRIPTIONS
from lrdbg.lexer.flex.expressions import ASSIGNMENTS, is_name
from lrdbg.lexer.flex.machine import UNDEFINED
from lrdbg.lexer.flex.preprocessor import Preprocessor
from lrdbg.lexer.flex.program import Program, TooComplex, sequence, walk
from lrdbg.lexer.flex.reader import FlexFile
from lrdbg.lexer.flex.scope import Function, Scope, TokenCodes
from lrdbg.lexer.flex.slicing import TOO_COMPLEX, Fallback, Slice, slice_programs
from lrdbg.lexer.flex.statements import DECISIVE, Statements, after_brackets
from lrdbg.lexer.inference import complete_rules
from lrdbg.lexer.scanner import keyword_of
from lrdbg.text.source import Span


class Actions(NamedTuple):
    setup: Slice
    entry: Slice
    rules: list[Slice]
    words: dict[str, int]
    scope: Scope


def read_actions(file: FlexFile, grammar: Grammar) -> Actions:
    scope = Scope(TokenCodes(grammar), file.conditions)
    preprocessor = Preprocessor(scope)

    def code(*spans: Span) -> list[str]:
        try:
            return preprocessor.tokens("\n".join(file.source[span] for span in spans))
        except TooComplex:
            return []

    outside, entry = code(*file.prologue), code(*file.entry)
    setup = _preprocess(preprocessor, "YY_USER_INIT" if "YY_USER_INIT" in preprocessor.macros else "")
    before = "{YY_USER_ACTION}\n" if "YY_USER_ACTION" in preprocessor.macros else ""
    bodies = {
        rule.action: _preprocess(preprocessor, (before if rule.pattern else "") + file.source[rule.action])
        for rule in file.rules
        if rule.action
    }
    outside += code(file.epilogue)

    variables: ChainMap[str, str | None] = ChainMap()
    firsts = [_translate(scope, variables, (tokens, [])) for tokens in _declarations(outside, scope)]
    in_yylex = variables.new_child()
    programs = [_translate(scope, variables.new_child(), setup), _translate(scope, in_yylex, (entry, []))]
    programs += [_translate(scope, in_yylex.new_child(), body) for body in bodies.values()]
    unknown = _changed_elsewhere(variables, programs, scope, grammar)
    programs[0] = sequence(*firsts, *scope.statics, programs[0])

    words, fallback = _assumed_tokens(grammar, scope.tokens)
    first, each_call, *slices = slice_programs(programs, unknown, scope.tokens, grammar.names, fallback)
    by_action = dict(zip(bodies, slices, strict=True))
    rules: list[Slice] = []
    for rule in reversed(file.rules):
        rules.append(by_action[rule.action] if rule.action else rules[-1])
    return Actions(first, each_call, rules[::-1], words, scope)


def _preprocess(preprocessor: Preprocessor, text: str) -> tuple[list[str], list[Program]]:
    """An action's tokens, and warnings about what was assumed to get them."""
    try:
        tokens = preprocessor.tokens(text)
    except TooComplex:
        return [], [TOO_COMPLEX]
    if preprocessor.assumed and DECISIVE.intersection(re.findall(r"\w+", text)):
        return tokens, [("warn", f"assumed that the build does not define {' or '.join(preprocessor.assumed)}")]
    return tokens, []


def _translate(scope: Scope, variables: "ChainMap[str, str | None]", body: tuple[list[str], list[Program]]) -> Program:
    with suppress(TooComplex):
        return sequence(*body[1], Statements(scope, variables).action(body[0]))
    return TOO_COMPLEX


def _declarations(tokens: Sequence[str], scope: Scope) -> Iterator[list[str]]:
    """The declarations of variables outside any function. The functions are entered in `scope` on the way."""
    start = at = 0
    while at < len(tokens):
        end = after_brackets(tokens, at)
        if tokens[at] == "(" and at > start and tokens[end : end + 1] == ["{"]:
            inside = tokens[at + 1 : end]
            parameters = [name for name, after in pairwise(inside) if after in (",", ")")]
            start = after_brackets(tokens, end)
            scope.functions[tokens[at - 1]] = Function(parameters, list(tokens[end + 1 : start - 1]))
            end = start
        elif tokens[at] in (";", "{"):
            if tokens[at] == ";" and "(" not in tokens[start:at] and all(map(is_name, tokens[start : start + 2])):
                yield list(tokens[start:end])
            start = end
        at = end


def _changed_elsewhere(
    variables: "ChainMap[str, str | None]", programs: Sequence[Program], scope: Scope, grammar: Grammar
) -> set[str]:
    """The global variables that the parser's actions assign, or that only code outside the actions assigns."""
    in_actions = {node[1] for program in programs for node in walk(program) if node[0] == "set"}
    in_functions = {
        name
        for function in scope.functions.values()
        for name, after in pairwise(function.body)
        if after in ASSIGNMENTS or after in ("++", "--")
    }
    pairs = (
        re.findall(r"(\w+)\s*(?:[-+|&]?=(?!=)|\+\+|--)|(?:\+\+|--)\s*(\w+)", grammar.source.text) if variables else []
    )
    in_parser = {name for pair in pairs for name in pair}
    return {
        variable
        for name, variable in variables.items()
        if variable and (name in in_parser or (name in in_functions and variable not in in_actions))
    }


def _assumed_tokens(grammar: Grammar, tokens: TokenCodes) -> tuple[dict[str, int], Fallback]:
    """What a lookup by unknown C code is assumed to find: inferred keywords that no action names, else a name."""
    words: dict[str, int] = {}
    fallback = Fallback(UNDEFINED, "an error")
    for rule in complete_rules(grammar, []):
        word = rule.text if rule.form == "spelling" else keyword_of(rule)
        if rule.note == DESCRIPTIONS["identifier"]:
            fallback = Fallback(tokens.codes[rule.kind], grammar.names[rule.kind])
        elif word and word.isascii() and tokens.codes[rule.kind] not in tokens.named:
            words.setdefault(word.lower(), tokens.codes[rule.kind])
    return words, fallback
