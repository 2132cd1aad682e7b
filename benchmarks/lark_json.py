"""The peer for parsing: Lark's LALR parser, with the rules of grammars/json.txt, building its tree."""

import sys
from pathlib import Path

from lark import Lark

GRAMMAR = r"""
value: object | array | STRING | NUMBER | "true" | "false" | "null"
object: "{" "}" | "{" members "}"
members: member | members "," member
member: STRING ":" value
array: "[" "]" | "[" elements "]"
elements: value | elements "," value
STRING: /"(?:[^"\\\x00-\x1f]|\\["\\\/bfnrt]|\\u[0-9a-fA-F]{4})*"/
NUMBER: /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?/
%ignore /[ \t\r\n]+/
"""

Lark(GRAMMAR, start="value", parser="lalr").parse(Path(sys.argv[1]).read_text())
