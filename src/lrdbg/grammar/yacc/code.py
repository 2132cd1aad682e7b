"""The host language's code in a grammar: where it ends and what it mentions. It is never run."""

import re
from typing import NamedTuple

from lrdbg.text.diagnostics import LrdbgError, fault
from lrdbg.text.source import Source, Span

_LINE_JOIN = r"\\[ \f\t\v]*\n"
_SPLICE = rf"(?:{_LINE_JOIN})*"
_ESCAPE = rf"(?>{_LINE_JOIN}|\\{_SPLICE}.)"
_INERT = "|".join(
    [
        rf'"(?>[^"\\\n]*(?:{_ESCAPE}[^"\\\n]*)*)"',
        rf"'(?>[^'\\\n]*(?:{_ESCAPE}[^'\\\n]*)*)'",
        rf"/{_SPLICE}\*(?s:.*?)\*{_SPLICE}/",
        rf"/{_SPLICE}/(?:[^\\\n]+|{_LINE_JOIN}|\\)*",
    ]
)
"""Strings, characters and comments, in which nothing counts."""
_SLASH = rf"/(?!{_SPLICE}\*)"

# One stride takes all up to the next brace. `<%` and `%>` are C's digraphs for braces, and `<<%` holds none.
_BRACED_STRIDE = re.compile(
    rf"(?:[^{{}}\"'/<%]+|{_INERT}|{_SLASH}|<{_SPLICE}<|<(?!{_SPLICE}%)|%(?!{_SPLICE}>))*"
    rf"(?:(?P<open>\{{|<{_SPLICE}%)|(?P<close>\}})|(?P<digraph>%{_SPLICE}>)|)"
)
_PROLOGUE_STRIDE = re.compile(rf"(?:[^\"'/%]+|{_INERT}|{_SLASH}|%(?!\}}))*(?P<close>%\}})?")

_VALUE = rf"{_INERT}|\$(?:<(?:->|[^>\n$])*>)?(\$|\d{{1,9}}|\[[\w.-]+\]|[A-Za-z_]\w*)"
_MACRO = r"\b(?:yyerrok|yyclearin|YYERROR|YYABORT|YYACCEPT|YYNOMEM|YYBACKUP)\b"
_MACRO_HINTS = ("yyerrok", "yyclearin", "YY")
_CONTROL = rf"{_MACRO}|\b(?:if|else|for|while|switch|catch|return|goto|break)\b|[{{}}();?]|&&|\|\||#[ \t]*(?:if|endif)"
_GUARDS = frozenset(["if", "else", "for", "while", "switch", "catch", "?", "&&", "||"])
_EXITS = frozenset(["return", "goto", "break", "YYERROR", "YYABORT", "YYACCEPT", "YYNOMEM", "YYBACKUP"])


def braced_end(source: Source, brace: int) -> int:
    """The offset after the `}` that closes the `{` at `brace`."""
    text, at, depth = source.text, brace + 1, 1
    while stride := _BRACED_STRIDE.match(text, at):
        at, stop = stride.end(), stride.lastgroup
        if stop is None:
            break
        depth += 1 if stop == "open" else -1
        if depth <= 0 and stop == "close":
            return at
    raise _unclosed(source, at, Span(brace, brace + 1), "}")


def prologue_end(source: Source, opening: int) -> int:
    """The offset after the `%}` that closes the `%{` at `opening`."""
    stride = _PROLOGUE_STRIDE.match(source.text, opening + 2)
    assert stride
    if not stride["close"]:
        raise _unclosed(source, stride.end(), Span(opening, opening + 2), "%}")
    return stride.end()


def _unclosed(source: Source, stop: int, opening: Span, closer: str) -> LrdbgError:
    if stop == len(source.text):
        return fault(f"unclosed code: this {source[opening]} has no matching {closer}", source, opening)
    return unclosed_literal(source, stop)


def unclosed_literal(source: Source, start: int) -> LrdbgError:
    """The error for a comment, string or character literal that opens at `start`."""
    opener = source.text[start]
    if opener == "/":
        return fault("unclosed comment: this /* has no matching */", source, Span(start, start + 2))
    what = "string" if opener == '"' else "character literal"
    return fault(f"unclosed {what}: this {opener} has no match on its line", source, Span(start, start + 1))


def value_references(code: str) -> set[str]:
    """What follows each `$` in an action: `$` itself, a number or a name."""
    return {found.strip("[]") for found in re.findall(_VALUE, code) if found}


class MacroUse(NamedTuple):
    name: str
    offset: int
    always: bool


def macro_uses(code: str) -> list[MacroUse]:
    """Where an action steers the parser, as with `yyerrok`, and whether every run of it gets there."""
    if not (any(hint in code for hint in _MACRO_HINTS) and re.search(_MACRO, code)):
        return []
    uses = []
    blocks = [False]  # for each open block, whether it is conditional
    guarded = may_have_left = False
    parentheses = conditional_sections = 0
    for match in re.finditer(rf"{_INERT}|({_CONTROL})", code):
        word = match[1] or ""
        if word in _GUARDS:
            guarded = True
        elif word == "{":
            blocks.append(guarded or blocks[-1])
            guarded = False
        elif word == "}" and len(blocks) > 1:
            blocks.pop()
        elif word in ("(", ")"):
            parentheses += 1 if word == "(" else -1
        elif word == ";":
            guarded = guarded and parentheses > 0
        elif word.startswith("#"):
            conditional_sections += -1 if word.endswith("endif") else 1
        elif word.startswith(("yy", "YY")):
            always = not (guarded or blocks[-1] or may_have_left or conditional_sections)
            uses.append(MacroUse(word, match.start(), always))
        # A `break` inside a loop or a switch leaves only that.
        may_have_left |= word in _EXITS and not (word == "break" and blocks[-1])
    return uses
