"""The programs that actions are translated into: a number, or a tuple of an operation and its operands.

machine.py runs them. Three more operations exist only until slicing.py has removed them:
("unknown", what) is a value that only the real C code knows, with a token after it if one was passed to the call;
("assume", note) records a guess that matters if the code around it does, and ("warn", note) one that matters anyway.
"""

from collections.abc import Iterator
from typing import Any

from lrdbg.lexer.flex.machine import calculate

Program = Any
NOTHING: Program = 0
RETURN = "return"
"""The label of the exit that leaves `yylex`."""


class NotUnderstood(Exception):
    """C code outside the part of the language that is followed."""


class TooComplex(Exception):
    """C code that is nested too deeply or expands too far."""


def operation(node: Program) -> str:
    return "" if isinstance(node, int) else str(node[0])


def walk(program: Program) -> Iterator[tuple[Any, ...]]:
    work = [program]
    while work:
        node = work.pop()
        if isinstance(node, tuple):
            yield node
            work += node[:0:-1]


def sequence(*steps: Program) -> Program:
    """Its value is that of the last step."""
    flat = [inner for step in steps for inner in (step[1:] if operation(step) == "do" else (step,))]
    kept = [step for step in flat[:-1] if not isinstance(step, int)] + flat[-1:]
    return ("do", *kept) if len(kept) > 1 else kept[0] if kept else NOTHING


def binary(sign: str, left: Program, right: Program) -> Program:
    if sign == "&&":
        return choose(left, binary("!=", right, 0), 0)
    if sign == "||":
        return choose(left, 1, binary("!=", right, 0))
    return calculate(sign, left, right) if isinstance(left, int) and isinstance(right, int) else (sign, left, right)


def choose(test: Program, then: Program, otherwise: Program) -> Program:
    if isinstance(test, int):
        return then if test else otherwise
    return ("if", test, then, otherwise)
